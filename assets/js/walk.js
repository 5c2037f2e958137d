// A walk on screen: the columns, the path and the player, all at the same moment.
// It plays a scene from dashboards/views/walk/scene.py, and needs no server to do so.
import {ErrorView, pinnedPath} from "./error-view.js"
import {NoteLines} from "./note-lines.js"
import {guarded, watched} from "./failures.js"

// In rem. A low window, such as a projector's, takes narrower cards for fewer rows of them.
const NARROWEST_COLUMN = 10.5, NARROWEST_BESIDE = 8.5, NARROWEST_IF_LOW = 5.8, LOW_WINDOW = 46, ROOM_BESIDE = 44
const FEW_CARDS = 5 // more leave the view of the error little room
const IDEAL_MEANING = "The bandwidths of least error at w, worked out from the truth. The walk never sees them."

class WalkFigure {
  // `move` moves w, `rested` hears where the player stops, and `moment` of each step drawn.
  // `wish` hears the cards' buttons. Without it, no diagnosis is expected.
  constructor({move = null, rested, moment = () => {}, wish = null} = {}) {
    Object.assign(this, {moment, wish, findings: {}, ghost: null, columns: [], held: {}, top: 0})
    this.move = move && ((values, released) => {
      Object.assign(this.held, values)
      this.holding = !released
      move(values, released)
      this.notes.hold(!released)
      if (released) this.arrange()
      this.draw(this.player.moment)
    })
    this.player = new Player((t) => this.draw(t), rested)
    this.path = new Chart("path", null, true)
    this.landscape = new Chart("landscape")
    this.error = new ErrorView(wish)
    this.count = make("b")
    this.key = make("div.legend")
    this.pathBox = titled(this.path, "The walk", "✕: a move undone")
    this.pathBox.classList.add("path")
    this.idealKey = make("span", {}, "☆ ", make("abbr", {tabIndex: 0, "data-meaning": IDEAL_MEANING}, "ideal bandwidth"))
    this.path.el.before(make("p.key", {}, make("span", {}, make("i.line.dotted"), "automatic h₀"), this.idealKey))
    ;[this.grid, this.extra, this.comparison] = [make("div.columns"), make("div.extra"), make("div.comparison")]
    this.why = make("div.why", {"aria-live": "polite"})
    this.notes = new NoteLines(wish)
    this.underNotes = [] // elements that go wherever the notes go
    this.slices = make("div.slices", {}, this.key, this.grid)
    this.stage = make("div.stage", {}, this.slices)
    this.el = make("div.walk", {}, this.stage, this.notes.el, this.why, this.error.el, this.extra, this.comparison, this.player.el)
    for (const name of ["draw", "refresh"]) this[name] = watched(this.el, this[name].bind(this))
    this.watcher = new ResizeObserver(() => requestAnimationFrame(() => this.refresh()))
    this.watcher.observe(this.grid)
    this.watcher.observe(this.path.el)
    this.restyle = () => this.refresh()
    addEventListener("look-changed", this.restyle)
  }

  // A fuller scene of the same walk leaves the player where it is.
  load(scene, step) {
    const same = this.loaded && scene.id && scene.id === this.scene.id
    const hadPlayer = !this.scene?.cardsOnly
    if (!this.loaded) this.layout = this.described = null // an error may have left them half built
    this.loaded = false
    const layout = JSON.stringify(scene.columns.map(({name, colour, options, rows, plain}) => [name, colour, options, !rows, !plain]))
    if (layout !== this.layout) {
      this.columns.forEach((column) => column.remove())
      this.columns = scene.columns.map((column) => new WalkColumn(column, this.move, this.wish))
      this.grid.replaceChildren(...this.columns.map(({el}) => el))
      this.ideals = []
      this.top = 0
    }
    Object.assign(this, {scene, layout})
    Object.assign(this.el.dataset, scene.caption)
    if (!this.holding) this.held = {}
    const own = highestDensity(scene), pinned = (this.ghost ?? []).flatMap((one) => one?.slice?.y ?? [])
    const needed = Math.max(own, Math.min(2 * own, Math.max(0, ...pinned.filter(Number.isFinite))))
    this.columns.forEach((column, i) => { column.ghost = this.ghost?.[i]?.slice })
    if (needed > this.top || (needed < 0.5 * this.top && scene.complete)) this.top = 1.15 * needed
    this.columns.forEach((column, i) => column.load(scene, scene.columns[i], this.top))
    this.describe()
    this.tell()
    this.arrange()
    this.error.load(scene.error, scene.error && pinnedPath(scene, this.ghost))
    this.player.load(scene.steps, scene.first ?? 0, scene.last ?? scene.steps.length - 1, scene.complete)
    if (scene.cardsOnly) this.player.show(null)
    else if (same && hadPlayer) this.draw(this.player.moment)
    else this.player.show(step)
    this.loaded = true
  }

  // The diagnosis so far: `notes` by column, the `why` figure, and whether more is `awaited` or `withheld`.
  tell() {
    const {scene, findings: {notes, why, awaited, withheld}} = this
    const said = notes ?? new Map(scene.columns.filter(({note}) => note).map(({name, note}) => [name, note]))
    // With a truth, notes are lines of their own. Without one they are brief, and on the cards.
    const onCards = Boolean((this.wish || said.size) && scene.diagnosable && !scene.columns.some(({role}) => role))
    for (const one of this.columns) one.tell(said.get(one.column.name), onCards, Boolean(awaited))
    this.notes.el.hidden = onCards || !(scene.hasIdeal || said.size || (this.wish && scene.diagnosable))
    if (!this.notes.el.hidden) this.notes.show(said, Boolean(awaited))
    this.idealKey.hidden = this.notes.el.hidden || !scene.hasIdeal
    this.el.classList.toggle("with-ideal", !this.notes.el.hidden)
    // While the next ideal is awaited the axis keeps room for the last, or it would jump twice.
    const ideals = scene.columns.map(({name}, j) => said.get(name)?.ideal / scene.path.unit[j]), known = ideals.every(Number.isFinite)
    if (known || !scene.hasIdeal) this.ideals = known ? ideals : []
    this.marks = this.idealKey.hidden ? null : {ideals: this.ideals, known}
    if (scene.error) this.error.judge(scene.error, why?.reasons)
    this.why.hidden = !((this.wish || why) && scene.landscape)
    const others = scene.example ? "other samples" : "resamples", entry = (look, text) => make("span", {}, make(`i.${look}`), text)
    const waiting = !scene.diagnosable ? "There is no diagnosis: this walk does not read which predictors matter." : awaited ? `Trying ${others}…` : withheld ? `No ${others} are drawn here yet.` : ""
    const told = JSON.stringify([why?.picture, why?.sentence, waiting, scene.landscape?.colour])
    if (told === this.told) return
    this.told = told
    const own = entry("line", "this sample")
    const ring = entry("ring", "the deciding test")
    for (const {firstChild} of [own, ring]) firstChild.style.color = scene.landscape?.colour
    this.why.replaceChildren(
      why ? make("p", {}, make("b", {}, why.picture), " ", why.sentence) : make("p.muted", {}, waiting),
      make("p.key", {hidden: !scene.diagnosable}, own, entry("line.dashed", `${scene.example ? "signal: " : ""}the mean of ${others}`),
        entry("band", "± 2 × noise"), ring, entry("line.faint", `walks on ${others}`)))
  }

  describe() {
    const {scene: {columns: [first], rows, beneath, landscape, n, reconstructed, sliceless}, key} = this
    const entry = (look, text, meaning) => make("span", {}, look && make(`i.${look}`),
      meaning ? make("abbr", {tabIndex: 0, "data-meaning": meaning}, text) : text)
    const described = JSON.stringify([!first.truth, reconstructed, !first.overlay, !rows, !beneath, !landscape, n])
    if (landscape?.table) {
      this.comparison.innerHTML = landscape.table
      this.comparison.append(make("p.finding", {}, landscape.finding))
    }
    this.pathBox.querySelector("small").hidden = !this.scene.path.refused.length
    this.comparison.hidden = !landscape?.table
    key.hidden = Boolean(landscape || this.scene.cardsOnly)
    if (described === this.described) return
    this.described = described
    key.replaceChildren(...[
      !sliceless && make("h2", {}, term("slice", "Slices"), " through ", term("w"), this.move && make("small.hint", {}, "drag on a plot to move it")),
      !sliceless && make("p.key", {},
        ...this.columns[0].plain?.entries ?? [entry("line", "estimate")],
        entry("band", "noise", "How far noise alone could move the curve: two standard errors either side. It leaves out blur."),
        first.truth && entry("line.dashed", "truth"),
        reconstructed && !first.plain && entry(beneath ? "line.dotted" : "points", "a walk per point", "The paper's own reconstruction, in which each point along the slice has its own walk. It is drawn at the last step."),
        beneath && entry("points", "rows", "A sample of the rows. The more colour one has, the more it counts at w."),
        first.overlay && entry("", "△ with f_X estimated")),
      (rows || beneath) && make("p.key", {}, rows && entry("box", "window", "One bandwidth either side of w."),
        make("span.count", {}, this.count, ` of ${n} `, make("abbr", {tabIndex: 0, "data-meaning": "The estimate is as steady as if this many rows counted fully, and the others not at all."}, "rows count"))),
    ].filter(Boolean))
  }

  // A path that leads stands before the slices. Otherwise it follows them or, with all the columns
  // in one row, takes the place under the response.
  arrange() {
    const {scene, columns, grid, extra} = this, count = columns.length
    const leads = Boolean(scene.pathLeads && !scene.landscape && !scene.error && !scene.cardsOnly)
    const wide = this.el.clientWidth > ROOM_BESIDE * rem(), beside = leads && wide
    const low = Boolean(scene.pathLeads) && wide && innerHeight < LOW_WINDOW * rem()
    const judged = scene.columns.some(({role}) => role)
    for (const [name, on] of Object.entries({leads, beside, low, judged, crowded: count > FEW_CARDS, sliceless: scene.sliceless, "of-mean": scene.ofMean})) this.el.classList.toggle(name, Boolean(on))
    this.el.style.setProperty("--path", count > 8 || (low && scene.oneRowIfLow) ? "30%" : count > 4 || scene.rows || scene.columns[0].plain ? "36%" : "46%")
    if (leads && this.pathBox.parentNode !== this.stage) this.stage.prepend(this.pathBox)
    const narrowest = low && beside && !scene.rows ? NARROWEST_IF_LOW : beside || low ? NARROWEST_BESIDE : NARROWEST_COLUMN
    const room = Math.max(1, Math.floor(grid.clientWidth / (narrowest * rem())))
    const stacked = beside && !scene.rows && !(low && scene.oneRowIfLow)
    const rows = Math.max(Math.ceil(count / room), stacked ? 2 : 1), across = Math.ceil(count / rows)
    grid.style.setProperty("--across", across)
    // On a phone, a response that is alone in its row takes all of it.
    columns.at(-1).el.style.gridColumn = !wide && across === 2 && count % 2 ? "1 / -1" : ""
    // Small slices share the density axis of the first in their row.
    const small = beside && grid.clientWidth / across < 10 * rem()
    columns.forEach((column, i) => Object.assign(column, {small, narrow: grid.clientWidth / across < 14 * rem(), squeezed: small && rows > 2, first: i % across === 0, bare: small && !scene.rows && i % across > 0}))
    // If one name has no room beside its field, all fields go below, so that the slices stay level.
    grid.classList.remove("wordy")
    grid.classList.toggle("wordy", !judged && columns.some(({title}) => title.scrollWidth > title.clientWidth))
    // The answer comes first, and a path that leads has the player right under it.
    if (leads !== (this.el.firstChild === this.notes.el)) this.stage[leads ? "before" : "after"](this.notes.el, ...this.underNotes)
    this.player.el.hidden = Boolean(scene.cardsOnly)
    this.el.dataset.rows = scene.cardsOnly ? "cards" : scene.landscape || scene.error ? "landscape" : rows > 1 ? "many" : "one"
    const corner = !leads && !scene.landscape && scene.rows && count <= 5 && (rows === 1 || room > 1) && grid.clientWidth / across > 12 * rem()
    for (const {below} of columns) below.hidden = !scene.rows
    const home = leads ? this.stage : corner ? columns.at(-1).below : extra
    if (scene.landscape?.column !== this.surveyed) {
      this.surveyed = scene.landscape?.column
      this.landscapeBox?.remove()
      if (scene.landscape) extra.prepend(this.landscapeBox = titled(this.landscape, scene.landscape.plot.title, scene.landscape.plot.key))
    }
    if (this.pathBox.parentNode !== home) home.append(this.pathBox)
    extra.hidden = Boolean(leads || corner || scene.cardsOnly || scene.error)
    this.path.el.style.minHeight = corner || beside || low ? "" : leads ? "15rem" : `${Math.max(7.5, 4 + 0.95 * count)}rem`
    this.path.room = this.path.el.clientHeight - 2.6 * rem() // Bokeh learns its height only after drawing
  }

  refresh() {
    if (!this.loaded || !this.grid.clientWidth) return
    this.arrange()
    this.draw(this.player.moment)
  }

  draw(t) {
    const {scene} = this, step = scene.steps[Math.ceil(t)]
    for (const column of this.columns) column.draw(t, this.held)
    const {why, awaited} = this.findings
    if (scene.error) this.error.draw(t)
    else if (!scene.cardsOnly) drawPath(this.path, scene, t, why, this.ghost, this.marks)
    if (scene.landscape) this.drawLandscape(why ?? scene.landscape, t, awaited && scene.diagnosable)
    setText(this.count, step.rows)
    this.moment(step, t)
  }

  drawLandscape({plot, tests, colour, provisional}, t, awaited) {
    const blank = provisional && awaited
    const made = tests.filter(([step]) => step <= t && !blank), place = {x: made.map(([, h]) => h), y: made.map(([, , ratio]) => ratio)}
    const others = this.scene.example ? "other samples" : "resamples"
    const legend = [["curve", "this sample"], ["signal", `the mean of ${others}`], ["band", "± 2 × noise"], ["deciding", "the deciding test"]]
    this.landscape.draw({...plot, saved: {legend}, layers: {
      ...plot.layers,
      ...blank && {curve: {...plot.layers.curve, data: {x: [], y: []}}},
      tests: layer("Scatter", {...place, size: made.map((_, i) => i === made.length - 1 ? 14 : 8)}, {fill_color: colour, line_color: null}, true),
      steps: layer("Text", {...place, text: made.map(([step]) => `${step}`)}, {y_offset: -9, text_align: "center"}, true),
    }})
  }

  complain(name, problem) {
    const field = this.columns.find(({column}) => column.name === name)?.field
    this.held = {}
    field?.setCustomValidity(problem)
    field?.reportValidity()
  }

  remove() {
    for (const part of [...this.columns, this.path, this.landscape, this.error, this.player]) part.remove()
    this.watcher.disconnect()
    removeEventListener("look-changed", this.restyle)
  }
}

// The density that the axes must reach. A spike may leave the frame, not flatten the rest: one of
// noise, or one of the truth along a predictor that shrinks y's spread.
function highestDensity({columns, steps}) {
  const highest = (curves) => Math.max(0, ...curves.filter(Boolean).map((curve) => Math.max(...curve)))
  const estimate = highest(columns.flatMap(({estimates}) => estimates)), ofY = highest([columns.at(-1).truth])
  const truth = Math.min(highest(columns.map((column) => column.truth)), Math.max(estimate, 1.6 * ofY))
  return Math.max(truth ? Math.min(Math.max(estimate, truth), 1.6 * truth) : estimate, ...steps.map((step) => step.estimate), 1e-30)
}

// With its headline and warnings, as in Explore, a saved page and the report.
export class WalkReport {
  constructor(options = {}) {
    this.headline = make("p.headline")
    this.warnings = make("div.warnings")
    this.figure = new WalkFigure({...options, moment: ({text}) => setText(this.headline.querySelector(".estimate"), text)})
  }

  load(scene, step) {
    if (scene.headline !== this.said) {
      this.headline.innerHTML = this.said = scene.headline
      explained(this.headline)
    }
    if (scene.warnings !== this.warned) this.warnings.innerHTML = this.warned = scene.warnings
    this.figure.load(scene, step)
  }
}

function showWalk(parent, packed, step = null) {
  const report = new WalkReport()
  parent.append(report.headline, report.warnings, report.figure.el)
  guarded(parent, () => report.load(unpack(packed), step))()
}
