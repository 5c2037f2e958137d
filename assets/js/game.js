// The student chooses the bandwidths. Every reachable set of them came with the lesson.
import {guarded} from "./failures.js"

class Game {
  constructor(table) {
    this.table = table
    this.cards = table.columns.map((column, j) => this.card(column, j))
    this.status = make("p.note", {"aria-live": "polite"})
    this.result = make("div.comparison")
    const again = button("Start again", () => this.start(), ".plain")
    this.el = make("div.game", {}, make("div.columns", {}, ...this.cards.map(({el}) => el)), make("div.top", {}, this.status, again), this.result)
    this.draw = guarded(this.el, this.draw.bind(this))
    this.start()
  }

  card({name, colour}, j) {
    const [bar, showBar] = evidenceBar(), [h, test, outcome] = [make("b"), make("p"), make("span.outcome")]
    const moves = [["Widen", -1], ["Narrow", 1], ["Stop", 0]].map(([word, by]) =>
      Object.assign(button(word, () => this.move(j, by)), {ariaLabel: `${word} ${name}`}))
    const head = make("div.head", {}, make("div.name", {}, make("b", {}, name), make("span", {}, term("h"), " = ", h)),
      test, make("div.test", {}, bar), outcome, make("div.moves", {}, ...moves))
    const chart = new Chart(`game:${name}`), el = make("div.column", {}, head, chart.el)
    el.style.setProperty("--column", colour)
    return {el, h, test, outcome, showBar, moves, chart}
  }

  start() {
    this.turns = []
    this.play(this.cards.map(() => this.table.start), this.cards.map(() => false))
  }

  // Each bandwidth's place in the table's widths, from 0 at the cap.
  get levels() {
    return this.turns.at(-1).levels
  }

  get stopped() {
    return this.turns.at(-1).stopped
  }

  // `told` says what a clicker has done, since the class saw no button pressed.
  play(levels, stopped, told = "") {
    this.turns.push({levels, stopped, told})
    this.draw()
  }

  move(j, by) {
    this.play(this.levels.with(j, this.levels[j] + by), this.stopped.with(j, !by))
  }

  // A clicker plays by the rules, then narrows everything, or takes a turn back. False if it cannot.
  advance(by) {
    const {levels, stopped, turns} = this, narrowest = this.table.widths.length - 1
    if (by < 0 && turns.length > 1) {
      turns.pop()
      this.draw()
    } else if (by > 0 && stopped.includes(false)) this.playByTheRules()
    else if (by > 0 && levels.some((level) => level < narrowest)) this.play(levels.map(() => narrowest), stopped, "All are as narrow as they go. ")
    else return false
    return true
  }

  playByTheRules() {
    const {table: {columns, widths, start}, levels, stopped} = this, at = this.place(levels)
    const fires = columns.map(({z, threshold}) => z[at] > threshold[at])
    const widens = levels.map((level, j) => !stopped[j] && !fires[j] && level > 0 && level <= start)
    const narrows = levels.map((level, j) => !stopped[j] && fires[j] && level < widths.length - 1)
    const names = (chosen) => columns.filter((_, j) => chosen[j]).map(({name}) => name).join(", ")
    if (widens.includes(true)) this.play(levels.map((level, j) => level - widens[j]), stopped, `Quiet, so widened: ${names(widens)}. `)
    else if (narrows.includes(true)) this.play(levels.map((level, j) => level + narrows[j]), narrows.map((moves) => !moves), `Fired, so narrowed: ${names(narrows)}. `)
    else this.play(levels, stopped.map(() => true), "All have stopped. ")
  }

  place(levels) {
    return levels.reduce((place, level) => place * this.table.widths.length + level, 0)
  }

  draw() {
    const {table, levels} = this, {columns, widths} = table, at = this.place(levels), over = this.stopped.every(Boolean)
    this.cards.forEach(({h, test, outcome, showBar, moves}, j) => {
      const z = columns[j].z[at], limit = columns[j].threshold[at], count = digits(z, 2) === digits(limit, 2) ? 4 : 2
      setText(h, digits(widths[levels[j]], 2))
      setText(test, `|Z| = ${digits(z, count)}, λ = ${digits(limit, count)}`)
      setText(outcome, (z > limit ? "fires" : "quiet") + (this.stopped[j] ? ": stopped" : levels[j] ? "" : ", at the cap"))
      outcome.dataset.fires = z > limit
      showBar(z / limit, !this.stopped[j])
      const barred = [levels[j] === 0, levels[j] === widths.length - 1, false]
      moves.forEach((move, k) => { move.disabled = barred[k] || this.stopped[j] })
    })
    this.drawRows()
    this.drawEstimates(over)
    setText(this.status, `${this.turns.at(-1).told}Your estimate at w is ${table.estimate[at].toFixed(3)}; ${Math.round(table.count[at]).toLocaleString("en-US")} rows count.`)
    this.result.replaceChildren(...over ? this.verdict(at) : [])
  }

  drawRows() {
    const {columns, widths} = this.table, shades = columns.map((column, j) => column.shades[this.levels[j]])
    const SPAN = 5, ticks = [-2, -1, 0, 1, 2].map((value) => [0.5 + value / SPAN, digits(value, 1)])
    this.places ??= columns.map(({rows}) => rows.map((value) => 0.5 + value / SPAN))
    const [y, reach] = [this.places.at(-1), (j) => widths[this.levels[j]] / SPAN]
    columns.slice(0, -1).forEach(({name, colour}, j) => this.cards[j].chart.draw({
      title: `The rows: y against ${name}`, x: {label: name, range: [0, 1], ticks}, y: {label: "y", range: [0, 1], ticks},
      layers: {
        rows: paleRows(this.places[j], y),
        heavy: heavyRows(this.places[j], y, (i) => shades.reduce((shade, one) => shade * one[i] / 255, 255), colour),
        window: windowBox(0.5, 0.5, reach(j), reach(2)),
      },
    }))
  }

  drawEstimates(over) {
    const visited = this.turns.map(({levels}) => this.place(levels)).filter((at, i, all) => at !== all[i - 1])
    const {estimate, truth} = this.table, moves = {x: [...visited.keys()], y: visited.map((at) => estimate[at])}
    this.cards.at(-1).chart.draw({
      title: "Your estimate after each move",
      x: {label: "your moves", range: [-0.5, Math.max(10, visited.length)]},
      y: {label: "estimate at w", range: [0, Math.max(1.1, ...moves.y.map((y) => 1.1 * y))]},
      layers: {
        truth: layer("HSpan", {y: over ? truth : []}, {line_color: INK, line_dash: "dashed", line_width: 2}),
        name: layer("Text", over ? {x: [0], y: truth, text: ["truth"]} : {x: [], y: [], text: []}),
        line: layer("Line", moves, {line_color: INK, line_width: 2}),
        moves: layer("Scatter", moves, {fill_color: INK, line_color: null, size: 7}),
      },
    })
  }

  verdict(at) {
    const {columns, widths, estimate, truth: [truth], typical, ideal, samples} = this.table
    const rodeo = columns.map((column) => column.rodeo), ratio = typical[at] / typical[this.place(rodeo)]
    const cells = (tag, texts) => make("tr", {}, ...texts.map((text) => make(tag, {}, text)))
    const row = (who, chosen) => cells("td",
      [who, chosen.widths.map((h) => digits(h, 2)).join(", "), Math.abs(chosen.estimate - truth).toFixed(3), chosen.typical.toFixed(3)])
    const choice = (levels, place = this.place(levels)) =>
      ({widths: levels.map((level) => widths[level]), estimate: estimate[place], typical: typical[place]})
    const lucky = Math.abs(estimate[at] - truth) < typical[at] / 3 ? "You were lucky in this sample. " : ""
    const finding = ratio > 1.1 ? `${lucky}Your bandwidths usually miss by ${digits(ratio, 2)} times as much as the Rodeo's.`
      : ratio < 0.9 ? "Your bandwidths usually do better. The Rodeo's λ is cautious, so it leaves a little blur."
      : "Your bandwidths do about as well as the Rodeo's."
    const header = cells("th", ["Chosen by", "h of x1, x2, y", "Error here", `Usual error, in ${samples} new samples`])
    return [make("table.wrapping", {}, header, row("You", choice(this.levels)), row("The Rodeo", choice(rodeo)), row("The ideal", ideal)), make("p.finding", {}, finding)]
  }

  refresh() {
    this.draw()
  }

  remove() {
    this.cards.forEach(({chart}) => chart.remove())
  }
}
