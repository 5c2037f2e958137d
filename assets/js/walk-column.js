// One column of a walk: its coordinate of w, its test, its slice, and its rows.
import {CardNote} from "./card-note.js"
import {cut} from "./graphemes.js"
import {PLAIN_MARGINS, PlainDensity, singleLayer} from "./plain-density.js"
import {SlopeLine} from "./slope-line.js"

const MARGINS = {min_border_left: 36}

// The bar for |Z| / λ, linear from 0 to 2. Beyond that it ends in a point.
function evidenceBar() {
  const fill = make("i"), el = make("span.evidence", {title: "From 0 to 2, with 1 at the mark. Pale: tested at an earlier step."}, fill)
  const show = (ratio, now = true) => {
    fill.style.width = `${50 * Math.min(2, ratio)}%`
    fill.classList.toggle("beyond", ratio > 2)
    fill.style.opacity = now ? 1 : 0.45
  }
  return [el, show]
}

// Never rounded across 1.
const ratioText = (ratio) => ratio.toFixed(ratio >= 10 ? 0 : Math.abs(ratio - 1) < 0.005 ? 3 : Math.abs(ratio - 1) < 0.1 || ratio < 0.1 ? 2 : 1)

class WalkColumn {
  // `move({name: text}, released)` moves w. Without it, w is fixed.
  constructor({name, colour, options, plain}, move, wish) {
    this.note = new CardNote(name, wish)
    this.slope = new SlopeLine()
    ;[this.comma, this.width] = [make("span.comma"), make("span.width")]
    this.standing = make("p.standing", {title: "Against the automatic h₀, wherever the walk started."})
    this.field = move ? this.input(name, options, move) : make("span")
    ;[this.h, this.reading, this.role, this.ratio, this.outcome] = ["b", "span.reading", "span.role", "b", "span.outcome"].map((kind) => make(kind))
    let bar
    ;[bar, this.showBar] = evidenceBar()
    this.head = make("div.head", {},
      make("div.name", {}, this.title = make("b", {title: name}, name), this.role, this.field),
      make("p", {}, make("span.symbol", {}, term("h"), " = "), this.h, this.reading, this.comma, this.width),
      this.standing, this.slope.el,
      make("div.test", {}, make("span", {}, "|", term("Z"), "|/", term("λ")), bar, this.ratio),
      this.outcome, this.note.el)
    const snap = ({name, stops}, at) => ({[name]: stops[nearest(stops.map(([place]) => place), at)][1]})
    const slide = move && ((x, _, released) => move(snap(this.column, x), released))
    this.slice = new Chart(`slice:${name}`, slide)
    this.plain = plain && new PlainDensity(slide)
    this.rows = new Chart(`rows:${name}`, move && ((x, y, released) => move({...snap(this.column, x), ...snap(this.scene.rows, y)}, released)), true)
    this.below = make("div.below")
    this.el = make("div.column", {}, this.head, this.slice.el, this.plain?.el, this.below)
    this.el.style.setProperty("--column", colour)
  }

  input(name, options, move) {
    const field = make(options.length ? "select" : "input", {ariaLabel: `w: ${name}`}, ...options.map((one) => new Option(one, one)))
    field.oninput = () => { field.setCustomValidity(""); this.typing = !options.length }
    field.onchange = () => { this.typing = false; move({[name]: field.value}, true) }
    field.onblur = () => { this.typing = false; if (field.validity.customError) this.showValue() }
    return field
  }

  showValue() {
    if (!this.field.setCustomValidity) return setText(this.field, `at ${this.column.text}`)
    this.field.setCustomValidity("")
    if (!this.typing) this.field.value = this.column.text
  }

  load(scene, column, top) {
    Object.assign(this, {scene, column, top, ticks: densityTicks(top)})
    this.standing.hidden = !column.standings
    this.field.style.setProperty("--letters", Math.max(0, ...(column.stops ?? []).map(([, text]) => text.length)))
    this.showValue()
    this.slice.el.hidden = Boolean(scene.landscape || scene.sliceless || scene.cardsOnly)
    if (this.plain) this.plain.el.hidden = this.slice.el.hidden
    this.slope.load(column.slope)
    // A density has its rows in a plot of their own, and a mean runs through them.
    this.rowsBelow = Boolean(column.rows && scene.rows)
    if (this.rowsBelow && !this.rows.el.isConnected) this.below.replaceChildren(titled(this.rows, "Rows", "a sample, by weight"))
    if (column.rows) {
      const {y, backdrop} = scene.rows ?? scene.beneath
      this.backdrop = [column.rows, y].map((places) => places.subarray(0, backdrop))
    }
  }

  tell(said, onCard, awaited) {
    this.said = said
    this.note.el.hidden = !onCard
    if (onCard) this.note.show(said, awaited)
  }

  // Until the last step, how the bandwidth has moved. Then its ending, held against the ideal.
  drawCard(step) {
    const {column, scene} = this, {ending, standings} = column, ended = step === scene.steps.length - 1
    const moved = column.readings[step], said = ended && this.said || {}
    setText(this.h, column.h[step])
    setText(this.reading, ended ? ` ${ending.glyph}\u00a0${ending.word}` : `, ${this.small && moved.endsWith("start") ? "as at start" : moved}`)
    this.reading.title = ended ? `${ending.word}: ${ending.meaning}` : ""
    setText(this.standing, standings ? `${step ? `from ${column.h[0]}, ` : ""}${standings[step]}` : "")
    this.slope.show(ended, Boolean(said.wrong || said.spoils))
    setText(this.role, column.role)
    setText(this.comma, said.width ? ", " : "")
    setText(this.width, said.width ?? "")
    this.width.title = said.width ? `It is ${said.width}: the ideal bandwidth is ${digits(said.ideal, 2)}.` : ""
    this.role.toggleAttribute("data-alarm", Boolean(said.wrong))
    this.width.toggleAttribute("data-alarm", Boolean(said.spoils))
  }

  // `held` is where the visitor has put w, until the server agrees.
  draw(t, held) {
    const {scene, column} = this, step = Math.ceil(t), [, outcome, now] = column.tests[step]
    this.drawCard(step)
    setText(this.ratio, ratioText(column.tests[step][0]))
    setText(this.outcome, outcome)
    this.outcome.dataset.fires = outcome.startsWith("fires")
    this.showBar(blend(column.tests.map(([ratio]) => Math.max(ratio, 1e-3)), t, true), now)
    if (scene.landscape || scene.cardsOnly) return
    const place = (part) => part.stops?.find(([, text]) => text === held[part.name])?.[0] ?? part.at
    const at = place(column) ?? NaN, reach = column.levels ? 0.5 / column.x.length : blend(column.reach, t, true)
    const long = column.ticks.map(([, text]) => text).join("").length > 18, crowded = column.levels && long
    // Dates would run into one another.
    const ticks = column.ticks.filter((_, i) => crowded || !long || !this.narrow || column.ticks.length < 3 || i % 2 === 0)
    const x = {label: this.squeezed ? "" : cut(column.name, this.small ? 13 : 26), range: [0, 1], ticks, slanted: crowded}
    this.wholeAxis = {...x, label: cut(column.name, 80), ticks: column.ticks}
    // The rows below have the same axis, so they alone carry its title and any slanted names.
    if (!scene.sliceless) this.drawSlice(t, this.rowsBelow || this.plain ? {...x, label: "", ticks: crowded ? [] : x.ticks} : x, at, reach)
    if (!scene.sliceless) this.plain?.draw(column, x, {at, h: blend(column.plain.path, t, true), ended: t === scene.steps.length - 1})
    if (this.rowsBelow) this.drawRows(t, x, at, reach, place(scene.rows))
  }

  drawSlice(t, x, at, reach) {
    const {column, scene} = this, {colour, levels} = column, {beneath} = scene
    const lowest = Math.min(0, ...column.estimates.filter(Boolean).map((curve) => Math.min(...curve)))
    const {label, ticks, range} = beneath ?? {label: scene.height, ticks: this.ticks, range: [Math.max(lowest, -this.top), this.top]}
    const orNothing = (y) => y ?? column.x.map(() => NaN)
    const curve = orNothing(blend(column.estimates, t)), error = orNothing(blend(column.errors, t))
    // Bokeh does not clip a moving layer to the frame.
    const clipped = (f) => Math.min(Math.max(f, range[0]), range[1])
    const inFrame = (curve) => beneath && curve ? curve.map((f) => clipped(f) === f ? f : NaN) : curve, y = inFrame(curve)
    const low = curve.map((f, i) => clipped(Math.max(f - 2 * error[i], beneath ? -Infinity : Math.min(f, 0)))), high = curve.map((f, i) => clipped(f + 2 * error[i]))
    const shade = beneath && blend(beneath.shades, t), faint = this.small ? 0.3 : 0.45
    const ended = t === scene.steps.length - 1, atEnd = (curve) => ({x: column.x, y: orNothing(ended ? curve : null)})
    const line = {line_color: colour}, dot = {...line, fill_color: colour}
    this.slice.draw({
      title: `The slice along ${column.name}`, fleeting: t % 1 > 0, margins: this.plain ? PLAIN_MARGINS : this.bare ? {} : MARGINS, x,
      y: {label: this.first || this.rowsBelow ? label : "", range, ticks: this.bare ? [] : ticks},
      saved: {
        title: `The slice through w along ${column.name}`, x: this.wholeAxis, y: {label, range, ticks},
        aside: `At step ${Math.ceil(t)} of ${scene.steps.length - 1}, h = ${column.h[Math.ceil(t)]}${ended ? `: ${column.ending.word}` : ""}.`,
        legend: [
          ["estimate", this.plain && ended ? "a walk per point" : "estimate"], ["band", "± 2 × noise"], ["truth", "truth"], ["own", "a walk per point"],
          ["overlay", "with f_X estimated"], ["single", "best single bandwidth"], ["ghost", "pinned walk"], ["rows", "rows"], ["window", "window"], ["w", "w"],
        ],
      },
      layers: {
        rows: beneath && paleRows(...this.backdrop),
        heavy: beneath && heavyRows(column.rows, beneath.y, (i) => faint * shade[i], colour, range),
        truth: column.truth && layer("Line", {x: column.x, y: inFrame(column.truth)}, {line_color: INK, line_width: 2, line_dash: [7, 4]}, Boolean(beneath)),
        ghost: this.ghost && (levels ? layer("Scatter", this.ghost, {size: 12, fill_color: colour, fill_alpha: 0.3, line_color: null})
          : layer("Line", this.ghost, {line_color: themed("text-primary"), line_width: 4, line_alpha: 0.3})),
        window: layer("VStrip", {x0: [Math.max(0, at - reach)], x1: [Math.min(1, at + reach)]}, {fill_color: INK, fill_alpha: 0.13, line_color: null}, true),
        // Among the rows, dots would be taken for rows.
        own: beneath && !levels ? layer("Line", atEnd(inFrame(column.own)), {line_color: themed("text-primary"), line_width: 1.5, line_dash: [2, 2]}, true)
          : layer("Scatter", atEnd(column.own), levels ? {...line, marker: "x", size: 6} : {...dot, size: this.small ? 2 : 3.5}),
        overlay: column.overlay && layer("Scatter", atEnd(column.overlay), {...line, marker: "triangle", size: 6, fill_color: null}, true),
        single: this.plain && singleLayer(column, ended),
        band: levels ? layer("Segment", {x0: column.x, x1: column.x, y0: low, y1: high}, {...line, line_width: 5, line_alpha: 0.3}, true)
          : layer("VArea", {x: column.x, y1: low, y2: high}, {fill_color: colour, fill_alpha: 0.18}, true),
        estimate: levels ? layer("Scatter", {x: column.x, y}, {...dot, size: 7}, true) : layer("Line", {x: column.x, y}, {...line, line_width: 2.5}, true),
        w: layer("Scatter", {x: [at], y: [blend(scene.steps.map((step) => step.estimate), t)]}, {...line, size: 10, fill_color: "white", line_width: 2}, true),
      },
    })
  }

  drawRows(t, x, at, reach, y) {
    const {column, scene: {rows}} = this, shade = blend(rows.shades, t)
    this.rows.draw({
      title: `The rows: ${rows.name} against ${column.name}`, fleeting: t % 1 > 0, margins: MARGINS, x,
      y: {label: rows.name, range: [0, 1], ticks: rows.ticks},
      saved: {title: `The rows: ${rows.name} against ${column.name}`, x: this.wholeAxis, legend: [["rows", "a sample of the rows"], ["heavy", "rows that count at w"], ["window", "window"]]},
      layers: {
        rows: paleRows(...this.backdrop),
        heavy: heavyRows(column.rows, rows.y, (i) => shade[i], column.colour),
        window: windowBox(at, y, reach, blend(rows.reach, t, true)),
      },
    })
  }

  remove() {
    this.slice.remove()
    this.rows.remove()
    this.plain?.chart.remove()
  }
}

// The top follows what was on screen before, and what is pinned, so the server cannot know it.
function densityTicks(top) {
  const ticks = new Bokeh.Models.BasicTicker().get_ticks_no_defaults(0, top, 0, 4).major
  const text = (tick) => tick && (ticks[1] < 1e-3 || top >= 1e4) ? (+tick.toPrecision(2)).toExponential() : digits(tick, 2)
  return ticks.map((tick) => [tick, text(tick)])
}
