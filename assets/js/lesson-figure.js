// A lesson's figure: its dials, and the frame that they pick.
import {guarded} from "./failures.js"
import {Search} from "./search.js"

const SWEEP_MS = 1100

class Plots {
  constructor(turn, tap = null) {
    Object.assign(this, {turn, tap, el: make("div.plots"), boxes: []})
  }

  load(plots, revealed) {
    this.el.dataset.count = plots.length
    plots.forEach((plot, i) => {
      const drag = (...place) => plot.drags.forEach((name, k) => this.turn(name, plot.mirrored ? Math.abs(place[k]) : place[k]))
      const box = this.boxes[i] ??= {chart: new Chart(`plot:${i}`, plot.tappable ? this.tap : plot.drags.length ? drag : null), el: this.el.appendChild(make("div"))}
      const veiled = plot.spoiler && !revealed, heading = veiled ? "?" : plot.title + plot.key
      if (veiled) box.el.replaceChildren(make("p.veiled", {}, "Answer the question to see this plot."))
      else if (!box.chart.el.isConnected) box.el.replaceChildren(titled(box.chart, plot.title, plot.key))
      else if (heading !== box.heading) box.el.querySelector("h2").replaceWith(plotHeading(plot.title, plot.key))
      box.heading = heading
      if (!veiled) box.chart.draw(plot)
    })
  }

  remove() {
    this.boxes.forEach(({chart}) => chart.remove())
  }
}

class LessonFigure {
  constructor({name, dials, frames, tour}, changed, stepped) {
    Object.assign(this, {dials, frames, tour, stage: 0, changed, stepped, step: 0, revealed: false, positions: dials.map(({start}) => start)})
    const [first] = frames
    this.note = make("p.note", {"aria-live": "polite"})
    this.table = make("div.comparison")
    this.view = first.game ? new Game(first.game)
      : first.board ? new Search(first.board, (tap) => new Plots(null, tap))
      : first.walk ? new WalkFigure({moment: (step, t) => this.follow(step, t)})
      : new Plots((name, value) => this.turn(name, value))
    this.controls = dials.map((dial, k) => this.control(dial, k))
    this.bar = make("div.dials", {hidden: !dials.length}, ...this.controls.map(({el}) => el))
    this.finding = make("p.note.finding", {hidden: !first.finding})
    this.lock = make("p.lock", {}, "Answer first, then move things.")
    this.el = make("div.figure", {}, make("div.controls", {}, this.bar), this.note, this.finding, this.view.el, this.table)
    this.el.dataset.subject = `lesson ${name}`
    this.draw = guarded(this.el, this.draw.bind(this))
    this.restyle = () => this.view.refresh ? this.view.refresh() : this.draw()
    addEventListener("look-changed", this.restyle)
  }

  control({label, stops, words}, k) {
    const name = explained(make("span", {}, label))
    if (words.length) {
      const [buttons, show] = choices(label, words, (i) => this.set(k, i))
      return {el: make("div.dial", {}, name, buttons), show}
    }
    const slider = make("input", {type: "range", min: 0, max: stops.length - 1, ariaLabel: label, oninput: () => this.set(k, +slider.value)})
    const value = make("b")
    const show = (i) => {
      slider.value = i
      setText(value, slider.ariaValueText = stops[i].toLocaleString("en-US").replace("-", "−"))
    }
    return {el: make("div.dial.sliding", {}, name, slider, value), show}
  }

  get frame() {
    return this.frames[this.dials.reduce((place, {stops}, k) => place * stops.length + this.positions[k], 0)]
  }

  get formula() {
    return this.frame.formulas?.[this.step] ?? this.frame.formula
  }

  // The dials as a link holds them.
  get values() {
    return Object.fromEntries(this.dials.map(({name, stops}, k) => [name, `${stops[this.positions[k]]}`]))
  }

  // The positions that a link's `values` stand for, or null if it has none of use.
  read(values) {
    const positions = [...this.tour[0]], ignored = []
    for (const [name, text] of Object.entries(values)) {
      const k = this.dials.findIndex((dial) => dial.name === name), i = this.dials[k]?.stops.map(String).indexOf(text)
      if (i >= 0) positions[k] = i
      else ignored.push(`${name}=${text}`)
    }
    return {positions: ignored.length < Object.keys(values).length ? positions : null, ignored}
  }

  describe(positions) {
    return this.dials.map(({label, stops, words}, k) => `${label}\u00a0=\u00a0${words[positions[k]] ?? stops[positions[k]].toLocaleString("en-US")}`).join(", ")
  }

  visit(stage) {
    clearTimeout(this.sweeping)
    Object.assign(this, {stage, positions: [...this.tour[stage]]})
    this.draw()
  }

  // A clicker goes through the answer's walk or game, and then the tour. False if there is no further to go.
  advance(by) {
    const {player} = this.view, step = player && (by > 0 ? Math.floor(player.moment) + 1 : Math.ceil(player.moment) - 1)
    if (!this.revealed) return false
    if (this.view.advance?.(by)) return true
    if (player && !this.stage && step >= player.first && step <= player.last) player.rest(step)
    else if (this.tour[this.stage + by]) this.visit(this.stage + by)
    else return false
    return true
  }

  turn(name, value) {
    const k = this.dials.findIndex((dial) => dial.name === name)
    if (this.revealed) this.set(k, nearest(this.dials[k].stops, value))
  }

  set(k, position) {
    clearTimeout(this.sweeping)
    if (position === this.positions[k]) return
    this.positions[k] = position
    this.draw()
  }

  draw(step = this.revealed ? null : 0) {
    const {frame, view, revealed} = this
    this.controls.forEach(({show}, k) => show(this.positions[k]))
    for (const part of [this.bar, view.player?.el, frame.game && view.el].filter(Boolean)) part.inert = !revealed
    this.lock.hidden = revealed || !!frame.board
    this.el.dataset.caption = [frame.caption, this.dials.length && `Shown for ${this.describe(this.positions)}.`].filter(Boolean).join(" ")
    this.finding.innerHTML = revealed ? (frame.finding ?? "").replace("f_X", "f<sub>X</sub>") : ""
    this.table.innerHTML = revealed ? frame.table ?? "" : ""
    if (frame.walk) view.load(frame.walk, step)
    if (frame.plots) {
      view.load(frame.plots, revealed)
      this.note.innerHTML = frame.note ?? ""
      explained(this.note)
    }
    this.changed(frame)
  }

  follow({text}, t) {
    const {walk, truth} = this.frame
    setText(this.note, `The estimate at w is ${text}, and the truth is ${truth}.`)
    if (this.step !== Math.ceil(t)) {
      this.step = Math.ceil(t)
      this.stepped()
    }
    if (walk.landscape) this.view.comparison.style.visibility = this.revealed && (this.seen ||= t === this.view.player.last) ? "" : "hidden"
  }

  // The figure answers the question: dials glide to their places, or the walk plays.
  // A link's `positions` are shown at once.
  reveal(positions) {
    this.revealed = true
    if (positions) {
      this.stage = Math.max(0, this.tour.findIndex((stop) => `${stop}` === `${positions}`))
      this.positions = positions
      return this.draw()
    }
    const k = this.dials.findIndex(({start, reveal}) => start !== reveal)
    if (this.frame.walk) {
      if (k >= 0) this.positions[k] = this.dials[k].reveal
      this.draw(0)
      return this.view.player.play()
    }
    this.draw()
    if (k < 0) return
    const {start, reveal} = this.dials[k]
    const glide = () => {
      this.set(k, prefersStillness() ? reveal : this.positions[k] + Math.sign(reveal - start))
      if (this.positions[k] !== reveal) this.sweeping = setTimeout(glide, SWEEP_MS / Math.abs(reveal - start))
    }
    glide()
  }

  remove() {
    clearTimeout(this.sweeping)
    removeEventListener("look-changed", this.restyle)
    this.view.remove()
  }
}
