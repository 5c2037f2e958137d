// With no x: under y's slice, the bandwidth that a walk chooses at each point, and the best single one.
import {Chart, layer, plotHeading} from "./chart.js"
import {make, setText} from "./dom.js"

/**
 * @typedef {object} Plain What dashboards/views/walk/plain_density.py finds along y's slice.
 * @property {Float32Array} h Where the walk at each point ends.
 * @property {number[]} path The bandwidth of the walk at w, step by step.
 * @property {{range: number[]}} axis Of h.
 * @property {{h: number, estimate: Float32Array, colour: string} | null} single Null without a truth.
 * @property {string} words
 *
 * @typedef {{name: string, colour: string, x: Float32Array, plain: Plain}} PlainColumn
 */

// Room for either plot's labels, so that the two share their axis of y.
export const PLAIN_MARGINS = {min_border_left: 58}
const PLAIN_MEANINGS = {
  walks: "Each point has a walk of its own, and so its own bandwidth.",
  single:
    "The one bandwidth for all points whose estimate has the least error on this sample. The error is " +
    "the integrated squared error: the area under (estimate − truth)². Finding it takes the truth.",
}

/**
 * The estimate that the best single bandwidth gives, as a layer of the slice.
 * @param {PlainColumn} column
 * @param {boolean} ended It waits for the walk's end, where there is something to compare it with.
 */
export function singleLayer({x, plain: {single}}, ended) {
  if (!single) return null
  const y = ended ? single.estimate : x.map(() => Number.NaN)
  return layer("Line", {x, y}, {line_color: single.colour, line_width: 1.5})
}

export class PlainDensity {
  /** @param {any} drag As a Chart takes it. */
  constructor(drag) {
    this.chart = new Chart("bandwidths", drag, true)
    this.curve = make("abbr", {tabIndex: 0, "data-meaning": PLAIN_MEANINGS.walks})
    this.marks = [make("i.line"), make("i.line.thin")]
    const best = make("abbr", {tabIndex: 0, "data-meaning": PLAIN_MEANINGS.single})
    best.append("best single bandwidth")
    this.singleKey = make("span", {}, this.marks[1], best)
    /** Its entries in the key of the slice. */
    this.entries = [make("span", {}, this.marks[0], this.curve), this.singleKey]
    this.words = make("p.plain-words")
    const heading = plotHeading("The bandwidth at each point", "○: the walk at w")
    this.el = make("figure.plain-density", {}, heading, this.chart.el, this.words)
  }

  /**
   * @param {PlainColumn} column
   * @param {object} x The axis of the slice.
   * @param {{at: number, h: number, ended: boolean}} w Its place, and how its walk stands.
   */
  draw({name, colour, x: places, plain}, x, w) {
    const {single, axis} = plain
    const [low, high] = axis.range
    setText(this.curve, w.ended ? "a walk per point" : "this step's h for all")
    setText(this.words, plain.words)
    this.singleKey.hidden = !single
    this.marks[0].style.color = colour
    this.marks[1].style.color = single?.colour ?? ""
    const ring = {size: 10, line_color: colour, line_width: 2, fill_color: "white"}
    const level = single && {x: [0, 1], y: [single.h, single.h]}
    this.chart.draw({
      title: `The bandwidth along ${name}`,
      margins: PLAIN_MARGINS,
      x,
      y: axis,
      layers: {
        single: level && layer("Line", level, {line_color: single.colour, line_width: 1.5}),
        h: layer("Line", {x: places, y: plain.h}, {line_color: colour, line_width: 2.5}),
        // Bokeh does not clip a moving layer to the frame.
        w: layer(
          "Scatter",
          {x: [w.at], y: [w.h < low || w.h > high ? Number.NaN : w.h]},
          ring,
          true,
        ),
      },
    })
  }
}
