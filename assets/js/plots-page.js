// Plots that stand still, side by side on a page with no server.
import {Chart, plotHeading} from "./chart.js"
import {make, unpack} from "./dom.js"
import {guarded} from "./failures.js"

/**
 * @param {HTMLElement} parent
 * @param {object} packed A list of plots from dashboards/ui/charts.py.
 */
export function showPlots(parent, packed) {
  guarded(parent, () => {
    for (const plot of unpack(packed)) {
      const chart = new Chart(plot.title)
      parent.append(make("figure", {}, plotHeading(plot.title, plot.key), chart.el))
      chart.draw(plot)
    }
  })()
}
