// The student looks for the least error on a hidden board, with as many tries as the walk took.
// The board is made in dashboards/views/lessons/greedy_figure.py. A square is numbered by its
// place across, times the board's side, plus its place up.
import {layer, themed} from "./chart.js"
import {button, make, picker, setText} from "./dom.js"

/**
 * @typedef {{widths: string[], errors: ArrayLike<number>, tries: number, colour: string}} Board
 * @typedef {{layers: Record<string, unknown>, show?: "search" | "walk" | "error"}} BoardPlot
 * @typedef {object} PlotRow
 * @property {HTMLElement} el
 * @property {(plots: BoardPlot[], revealed: boolean) => void} load
 * @property {() => void} remove
 */

export class Search {
  /**
   * @param {Board} board
   * @param {(tap: (x: number, y: number, released: boolean) => void) => PlotRow} makePlots
   */
  constructor(board, makePlots) {
    this.board = board
    /** @type {number[]} */
    this.tried = []
    /** @type {BoardPlot[]} */
    this.plots = []
    this.revealed = false
    this.row = makePlots((x, y, released) => released && this.try(Math.round(x), Math.round(y)))
    this.status = make("p.note", {"aria-live": "polite"})
    this.again = button("Start again", () => this.restart(), ".plain")
    this.keys = this.keyboard()
    const bar = make("div.search-bar", {}, this.status, this.keys, this.again)
    this.el = make("div.search", {}, this.row.el, bar)
  }

  /** The way to try a square without a pointer. */
  keyboard() {
    const place = [0, 0]
    const menus = ["x1", "y"].map((name, k) => {
      const [el, offer] = picker(name, (/** @type {number} */ i) => place.splice(k, 1, i))
      offer(this.board.widths, 0)
      return el
    })
    const go = button("Try", () => this.try(place[0], place[1]), ".plain")
    return make("span.search-keys", {}, ...menus, go)
  }

  get isOver() {
    return this.plots[0].show !== "search" || this.tried.length === this.board.tries
  }

  /**
   * @param {number} across
   * @param {number} up
   */
  try(across, up) {
    const side = this.board.widths.length
    const square = across * side + up
    const isOnBoard = Math.min(across, up) >= 0 && Math.max(across, up) < side
    if (!isOnBoard || this.isOver || this.tried.includes(square)) return
    this.tried.push(square)
    this.draw()
  }

  restart() {
    this.tried = []
    this.draw()
  }

  /**
   * @param {BoardPlot[]} plots The first is the board's.
   * @param {boolean} revealed
   */
  load(plots, revealed) {
    this.plots = plots
    this.revealed = revealed
    this.draw()
  }

  draw() {
    const [first, ...others] = this.plots
    const layers = {...this.squares(), ...first.layers, ...this.numbers()}
    this.row.load([{...first, layers}, ...others], this.revealed)
    setText(this.status, this.standing())
    this.keys.hidden = this.isOver
    this.again.hidden = !this.tried.length || first.show !== "search"
  }

  standing() {
    const {errors, tries} = this.board
    if (!this.tried.length) return this.isOver ? "" : "Pick a square to see its error."
    const least = Math.min(...this.tried.map((square) => errors[square])).toPrecision(2)
    return `Your least error is ${least}%, after ${this.tried.length} of ${tries} tries.`
  }

  /** @param {number[]} squares */
  places(squares) {
    const side = this.board.widths.length
    return {x: squares.map((k) => Math.floor(k / side)), y: squares.map((k) => k % side)}
  }

  get every() {
    return Array.from(this.board.errors, (_, square) => square)
  }

  /** @returns {number[]} The squares whose error can be seen. */
  get shown() {
    const {show = "search"} = this.plots[0]
    return {search: this.tried, walk: [], error: this.every}[show]
  }

  /** The larger a square's error, the darker it is. */
  squares() {
    const heights = Array.from(this.board.errors, Math.log)
    const [low, high] = [Math.min(...heights), Math.max(...heights)]
    const fill_alpha = this.shown.map((square) => (0.75 * (heights[square] - low)) / (high - low))
    const unit = {width: 1, height: 1, fill_color: null}
    const frame = {width: 0.86, height: 0.86, line_color: this.board.colour, line_width: 2.5}
    return {
      board: layer("Rect", this.places(this.every), {...unit, line_color: "#85858566"}),
      shades: layer(
        "Rect",
        {...this.places(this.shown), fill_alpha},
        {...unit, fill_color: "#858585", line_color: null},
      ),
      yours: layer("Rect", this.places(this.tried), {...unit, ...frame}),
    }
  }

  numbers() {
    const text = this.shown.map((square) => this.board.errors[square].toPrecision(2))
    const look = {text_align: "center", text_baseline: "middle", text_color: themed("text-primary")}
    return {numbers: layer("Text", {...this.places(this.shown), text}, look)}
  }

  remove() {
    this.row.remove()
  }
}
