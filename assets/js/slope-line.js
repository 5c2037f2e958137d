// On the card of a mean: the column's slope at w, and why a straight effect was left wide.
import {make} from "./dom.js"

/**
 * @typedef {object} Slope As dashboards/views/walk/means.py words it.
 * @property {string} text
 * @property {string} range
 * @property {string} meaning
 * @property {boolean} straight Whether the column ended wide although the mean clearly slopes.
 */

const WHY_WIDE =
  "The fit near w is a line, so it follows a straight effect at any bandwidth. Only a bend makes the test fire."

export class SlopeLine {
  el = make("p.slope", {hidden: true})

  /** @param {Slope | undefined} slope A density has none, nor has a category. */
  load(slope) {
    this.el.hidden = !slope
    if (!slope) return
    this.el.title = slope.meaning
    this.el.replaceChildren(
      make("span", {}, "slope ", make("b", {}, slope.text)),
      " ",
      make("span.range", {}, `(${slope.range})`),
    )
    if (slope.straight)
      this.el.append(
        make(
          "span.straight",
          {title: WHY_WIDE},
          "It slopes, with no bend seen: no need to narrow.",
        ),
      )
  }

  /**
   * It is of the last step. Until then it keeps its room, so that nothing moves.
   * @param {boolean} ended
   * @param {boolean} alarmed If so, the ideal knows better than that the column may stay wide.
   */
  show(ended, alarmed) {
    this.el.classList.toggle("alarmed", alarmed)
    this.el.style.visibility = ended ? "" : "hidden"
  }
}
