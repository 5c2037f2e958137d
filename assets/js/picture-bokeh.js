// A Bokeh plot drawn anew as SVG, at another size. The plot on the page is left as it is.
import {svgNode} from "./svg.js"

/**
 * @typedef {import("./picture-sheet.js").KeyEntry} KeyEntry
 * @typedef {import("./picture-sheet.js").Look} Look
 * @typedef {{text: string, renderers: any[], index: number}} LegendItem
 */

const SWATCH = {width: 22, height: 14}
const SHARED_BY_TWINS =
  "renderers x_range y_range x_scale y_scale extra_y_ranges extra_y_scales min_border_right"

/**
 * What `when_saved` in dashboards/ui/plotting.py has noted on a plot or a renderer.
 * @param {any} model
 * @returns {[string, number][]}
 */
export const savedNames = (model) =>
  model.tags
    .filter((/** @type {any} */ tag) => tag[0] === "saved")
    .map((/** @type {any} */ tag) => tag.slice(1))

/**
 * Its named renderers, and the items of its own legend, which Bokeh keeps off the canvas.
 * @param {any} plot
 * @returns {LegendItem[]}
 */
export function legendOf(plot) {
  /** @type {any[][]} */
  const [renderers, panels] = [plot.renderers, [...plot.center, ...plot.side_panels]]
  const items = panels.flatMap((one) => (one instanceof Bokeh.Models.Legend ? one.items : []))
  return [
    ...renderers.flatMap((one) =>
      savedNames(one).map(([text, index]) => ({text, renderers: [one], index})),
    ),
    ...items.map(({label, renderers}) => ({text: label.value, renderers, index: 0})),
  ]
}

/**
 * Layers often wait on a plot with no data, or with gaps alone.
 * @param {LegendItem} item
 */
const isDrawn = ({renderers}) =>
  renderers.some(({glyph, data_source, visible}) => {
    const heights = data_source.get_column(glyph.y?.field ?? glyph.y1?.field)
    const filled = heights?.some((/** @type {unknown} */ y) => !Number.isNaN(y)) ?? true
    return visible && data_source.get_length() && filled
  })

/**
 * @param {any} plot
 * @param {number} width
 * @param {number} height
 * @param {Look} look
 */
function twinOf(plot, width, height, {ink, quiet, font}) {
  const type = {text_font: font, text_color: ink, text_font_style: "normal"}
  /** @type {(part: string, size: number) => object} */
  const lettering = (part, size) => {
    const all = Object.entries({...type, text_font_size: `${size}px`})
    return Object.fromEntries(all.map(([name, value]) => [`${part}_${name}`, value]))
  }
  const restyled = (/** @type {any} */ axis) =>
    new axis.constructor({
      ...axis.dirty_attributes,
      ...lettering("major_label", 12),
      ...lettering("axis_label", 13.5),
      axis_label_standoff: 6,
      axis_line_color: quiet,
      major_tick_line_color: quiet,
      axis_line_alpha: 1,
      major_tick_line_alpha: 1,
      major_tick_in: 0,
      major_tick_out: 3,
    })
  const axes = ["below", "left", "above", "right"].map((side) => [
    side,
    plot[side].filter((/** @type {any} */ one) => one instanceof Bokeh.Models.Axis).map(restyled),
  ])
  return new Bokeh.Models.Figure({
    ...Object.fromEntries([
      ...SHARED_BY_TWINS.split(" ").map((name) => [name, plot[name]]),
      ...axes,
    ]),
    center: plot.center.filter((/** @type {any} */ one) => !(one instanceof Bokeh.Models.Legend)),
    width,
    height,
    output_backend: "svg",
    toolbar_location: null,
    title: null,
    min_border: 8,
    background_fill_color: null,
    border_fill_color: null,
    outline_line_color: null,
  })
}

/**
 * Each glyph draws its own mark in the key, so the two cannot differ in colour.
 * @param {any} view
 * @param {LegendItem} item
 * @returns {KeyEntry}
 */
function keyEntry(view, {text, renderers, index}) {
  const layer = view.canvas_view.create_layer()
  const {width, height} = SWATCH
  layer.resize(width, height)
  for (const one of renderers) {
    const {glyph} = view.views.get_one(one)
    // Bokeh draws a marker two fifths as large as its box, whatever its size on the plot.
    const half = 1.25 * Math.min(Math.max(glyph.size?.get(index), 4), height - 2)
    const [across, up] = half ? [half, half] : [width / 2, height / 2]
    const [x, y] = [width / 2, height / 2]
    const box = {x0: x - across, x1: x + across, y0: y - up, y1: y + up}
    glyph.draw_legend_for_index(layer.ctx, box, index)
  }
  return [{art: contentsOf(layer), width, height}, text]
}

/** @param {any} layer */
function contentsOf(layer) {
  const group = svgNode(null, "g")
  group.append(...layer.ctx.get_svg().cloneNode(true).childNodes)
  return group
}

/**
 * @param {any} plot
 * @param {LegendItem[]} legend
 * @param {number} width
 * @param {number} height
 * @param {Look} look
 */
export async function drawnByBokeh(plot, legend, width, height, look) {
  const twin = twinOf(plot, width, height, look)
  const view = await Bokeh.require("core/build_views").build_view(twin, {parent: null})
  const stage = document.body.appendChild(document.createElement("div"))
  stage.style.cssText = "position: fixed; top: 0; left: 0; visibility: hidden"
  try {
    view.build(stage)
    await view.ready
    view.invalidate_layout()
    view.repaint()
    const art = svgNode(null, "g")
    art.append(...[view.canvas_view.primary, view.canvas_view.overlays].map(contentsOf))
    return {art, width, height, key: legend.filter(isDrawn).map((item) => keyEntry(view, item))}
  } finally {
    view.remove()
    stage.remove()
  }
}
