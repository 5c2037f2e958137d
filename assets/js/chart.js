// A Bokeh plot, built in the browser from plain data (see dashboards/ui/charts.py).
// Redrawing changes only the data that differs. `moving` layers lie on a canvas of their own,
// and a `fleeting` drawing, between two steps, is skipped if it is out of sight.
import {veil} from "./failures.js"
import {onDrag} from "./gesture.js"
import {drawnByBokeh} from "./picture-bokeh.js"

const INK = "#858585", PLOT_FONT = "Roboto, system-ui, sans-serif"

const pageStyle = getComputedStyle(document.documentElement)
export const rem = () => parseFloat(pageStyle.fontSize)
export const themed = (colour) => pageStyle.getPropertyValue(`--mui-palette-${colour}`).trim() || INK

const sameValues = (a, b) => a === b || (a.length === b.length && a.every((value, i) => Object.is(value, b[i])))
const sameData = (a, b) => a && Object.keys(b).every((key) => sameValues(a[key], b[key]))
const afterPaint = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
const onScreen = new IntersectionObserver((entries) => {
  for (const {target, isIntersecting} of entries) target.chart.offScreen = !isIntersecting
})
const plainLabel = (text) => /[$\\]/.test(text) ? new Bokeh.Models.PlainText({text}) : text

export class Chart {
  // `drag(x, y, released)` hears of a pointer on the plot, in the axes' units.
  // A `secondary` plot lets the others be painted first.
  constructor(name, drag = null, secondary = false) {
    this.secondary = secondary
    this.font = PLOT_FONT
    this.el = make("div.chart", {role: "img", "data-chart": name})
    this.el.chart = this
    this.el.portrait = () => this.shape && this.portrait()
    if (drag) this.listen(drag)
  }

  draw(spec) {
    if (spec.fleeting && this.offScreen) return
    if (this.update(spec)) this.show().catch((error) => this.fail(error))
  }

  // Brings the models up to date. True if they are new.
  update(spec) {
    const size = `${0.75 * rem()}px`, ink = themed("text-secondary")
    const layers = Object.entries(spec.layers).filter(([, layer]) => layer)
    const shape = JSON.stringify([size, ink, spec.x.log, spec.y.log, !spec.x.ticks, !spec.y.ticks, spec.margins,
      layers.map(([name, {glyph, style, data}]) => [name, glyph, style, Object.keys(data)])])
    const fresh = shape !== this.shape
    this.shape = null // so that after an error the plot is built anew
    if (fresh) this.build(spec, layers, size, ink)
    this.spec = spec
    this.el.ariaLabel = spec.title
    this.setAxis("x", spec.x)
    this.setAxis("y", spec.y)
    for (const [name, {data}] of layers) {
      if (!sameData(this.drawn[name], data)) this.sources[name].data = withOpacities(data)
      this.drawn[name] = data
    }
    this.shape = shape
    return fresh
  }

  // For picture-finder.js. A spec's `saved` is what a plot needs to stand alone: a `title` and an
  // `aside`, a `legend` of [layer, text, index], and fields of the spec to replace, some perhaps
  // `sized(width, height)`.
  portrait() {
    const {saved = {}, ...spec} = this.spec, hasHeading = this.el.parentElement.matches("figure")
    const draw = (width, height, look) => {
      const twin = Object.assign(new Chart("saved"), {font: look.font})
      twin.update({...spec, ...saved, ...saved.sized?.(width, height)})
      const legend = (saved.legend ?? []).filter(([name]) => twin.sources[name]).map(([name, text, index = 0]) =>
        ({text, index, renderers: twin.plot.renderers.filter(({data_source}) => data_source === twin.sources[name])}))
      return drawnByBokeh(twin.plot, legend, width, height, look)
    }
    return {title: saved.title ?? (hasHeading ? null : spec.title), aside: saved.aside, draw}
  }

  fail(error) {
    this.shape = null
    this.el.ariaBusy = false
    veil(this.el)
    reportError(error)
  }

  build(spec, layers, size, ink) {
    const M = Bokeh.Models, scale = ({log}) => log ? new M.LogScale() : new M.LinearScale()
    this.plot = new M.Figure({
      x_range: new M.Range1d(), y_range: new M.Range1d(), x_scale: scale(spec.x), y_scale: scale(spec.y),
      sizing_mode: "stretch_both", toolbar_location: null, title: null, min_border: 5, frame_align: false,
      background_fill_color: null, border_fill_color: null, outline_line_color: null, ...spec.margins,
    })
    this.axes = {}
    for (const [side, place] of [["x", "below"], ["y", "left"]]) {
      const axis = new M.LinearAxis({
        ticker: spec[side].ticks ? new M.FixedTicker() : new M.BasicTicker({desired_num_ticks: 4}),
        major_label_text_font_size: size, major_label_text_color: ink, major_label_standoff: 2,
        axis_label_text_font_size: size, axis_label_text_color: ink, axis_label_text_font_style: "normal", axis_label_standoff: 2,
        major_label_text_font: PLOT_FONT, axis_label_text_font: PLOT_FONT,
        axis_line_color: INK, major_tick_line_color: INK, major_tick_in: 0, major_tick_out: 3, minor_tick_line_color: null,
        major_label_policy: new M.NoOverlap({min_distance: 2}),
      })
      this.plot[place] = [axis]
      this.axes[side] = {axis}
    }
    this.sources = {}
    this.drawn = {}
    this.plot.renderers = layers.map(([name, {glyph, style, data, moving}]) => {
      const fields = Object.fromEntries(Object.keys(data).map((field) => [field, {field}]))
      const type = glyph === "Text" ? {text_font: this.font, text_font_size: size, text_color: ink} : {}
      const data_source = this.sources[name] = new M.ColumnDataSource()
      const level = moving ? "overlay" : "glyph"
      return new M.GlyphRenderer({data_source, glyph: new M[glyph]({...type, ...forTheme(name, style), ...fields}), level, nonselection_glyph: null, selection_glyph: null, muted_glyph: null})
    })
  }

  setAxis(side, {label, range: [start, end], ticks, slanted = false, hidden = false}) {
    const held = this.axes[side], look = JSON.stringify([label, start, end, ticks, slanted])
    if (look === held.look) return
    held.look = look
    this.axesChanged = true
    this.plot[`${side}_range`].setv({start, end})
    held.axis.setv({visible: !hidden, axis_label: label ? plainLabel(label) : null, major_label_orientation: slanted ? 0.7 : "horizontal"})
    if (!ticks) return
    held.axis.ticker.ticks = ticks.map(([at]) => at)
    held.axis.major_label_overrides = new Map(ticks.map(([at, text]) => [at, plainLabel(text)]))
  }

  async show() {
    const plot = this.plot
    this.el.ariaBusy = true
    if (this.secondary && !this.view) await afterPaint()
    if (plot !== this.plot) return
    const view = await Bokeh.require("core/build_views").build_view(plot, {parent: null, owner: Bokeh.index})
    if (plot !== this.plot) return view.remove()
    this.view?.remove()
    this.view = view
    Bokeh.index.add(view)
    view.build(this.el)
    onScreen.observe(this.el)
    // Before each frame Bokeh measures every tick label again, which takes a third of the frame.
    const measure = view._invalidate_layout_if_needed?.bind(view)
    view._invalidate_layout_if_needed = () => {
      if (this.axesChanged) measure?.()
      this.axesChanged = false
    }
    // Bokeh paints later, on its own, and an error there would leave the last picture standing.
    for (const name of ["paint", "repaint"]) {
      const paint = view[name].bind(view)
      view[name] = () => {
        try { paint() } catch (error) { this.fail(error) }
      }
    }
    this.el.ariaBusy = false
  }

  remove() {
    onScreen.unobserve(this.el)
    this.view?.remove()
    this.plot = this.view = this.shape = null
  }

  listen(drag) {
    this.el.classList.add("draggable")
    onDrag(this.el, (event, released) => {
      if (!this.view) return
      const {left, top} = this.el.getBoundingClientRect(), {x_scale, y_scale} = this.view.frame
      drag(x_scale.invert(event.clientX - left), y_scale.invert(event.clientY - top), released)
    })
  }
}

// Opacities travel as bytes.
function withOpacities(data) {
  const {fill_alpha} = data
  return fill_alpha instanceof Uint8Array ? {...data, fill_alpha: Float32Array.from(fill_alpha, (a) => a / 255)} : {...data}
}

export const layer = (glyph, data, style = {}, moving = false) => ({glyph, data, style, moving})

// The rows that count, each as dark as its shade.
function heavyRows(x, y, shadeOf, colour, [low, high] = [0, 1]) {
  const kept = {x: [], y: [], fill_alpha: []}
  for (let i = 0; i < x.length; i++) {
    const shade = shadeOf(i) / 255
    if (shade < 0.04 || x[i] < 0 || x[i] > 1 || y[i] < low || y[i] > high) continue
    kept.x.push(x[i])
    kept.y.push(y[i])
    kept.fill_alpha.push(shade)
  }
  return layer("Scatter", kept, {size: 4.5, fill_color: colour, line_color: null}, true)
}

const paleRows = (x, y) => layer("Scatter", {x, y}, {size: 3, fill_color: INK, fill_alpha: 0.32, line_color: null})

// A projector loses grey on black, so under white type grey rows are brighter.
function forTheme(name, style) {
  const lost = name === "rows" && style.fill_color === INK && /^#f/i.test(themed("text-primary"))
  return lost ? {...style, fill_color: "#d0d0d0", fill_alpha: 0.5} : style
}

function windowBox(x, y, across, up) {
  const within = (value) => [Math.max(0, Math.min(1, value))]
  const sides = {left: within(x - across), right: within(x + across), bottom: within(y - up), top: within(y + up)}
  return layer("Quad", sides, {fill_color: null, line_color: themed("text-primary"), line_width: 1.2}, true)
}

export const plotHeading = (title, key) => explained(make("h2", {}, title, " ", make("small", {}, key)))
const titled = (chart, title, key) => make("figure", {}, plotHeading(title, key), chart.el)
