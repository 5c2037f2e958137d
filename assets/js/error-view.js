// The view of the error: the plane, and beside it the walk's story, its error and the verdict.
import {Chart} from "./chart.js"
import {make, setText} from "./dom.js"
import {colouredPieces, ErrorPlane} from "./error-plane.js"
import {largerPart, splitPlot} from "./error-split.js"
import {watched} from "./failures.js"

/**
 * @typedef {import("./error-plane.js").ErrorScene} ErrorScene
 * @typedef {import("./label-places.js").Point} Point
 */

const ERROR_MEANINGS = {
  error:
    "How far the estimate at these bandwidths typically lies from the truth, over all samples of " +
    "this size: the root mean square error. Its square is blur² + noise²: bias from rows too far away, " +
    "and the luck of a sample in which few rows count.",
  ideal: "The bandwidths of least error at w. Finding them takes the truth, which no walk knows.",
}
const VALLEY_NOTE =
  "In the valley, large biases of opposite sign happen to cancel. Only the truth could tell " +
  "where, and it shifts with w, so it is not the ideal."

/**
 * @param {keyof typeof ERROR_MEANINGS} word
 */
const errorTerm = (word) => make("abbr", {tabIndex: 0, "data-meaning": ERROR_MEANINGS[word]}, word)

/**
 * @param {string} text
 * @param {ErrorScene["colours"]} colours Of the columns that it may name.
 */
const withColours = (text, colours) =>
  colouredPieces(text, colours).map(([piece, colour]) =>
    colour ? make("b.column-name", {style: `--column: ${colour}`}, piece) : piece,
  )

/**
 * The places of a pinned walk on the plane. There are none if it lacks one of the two columns.
 * @param {{error: ErrorScene, columns: {name: string}[], path: {unit: number[]}}} scene
 * @param {({h: number[]} | null)[] | null} ghost By column, as pin.js makes it.
 * @returns {Point[]}
 */
export function pinnedPath({error, columns, path}, ghost) {
  const [across, up] = error.axes.map(({name, range: [low, high]}) => {
    const j = columns.findIndex((column) => column.name === name)
    return ghost?.[j]?.h.map((h) => Math.log((h * path.unit[j]) / low) / Math.log(high / low))
  })
  return across && up ? across.map((x, step) => [x, up[step]]) : []
}

export class ErrorView {
  /** @param {((message: object) => void) | null} wish Without it, the two columns are fixed. */
  constructor(wish) {
    this.wish = wish
    /** @type {ErrorScene | null} */
    this.scene = null
    /** @type {ErrorPlane | null} */
    this.plane = null
    this.moment = 0
    this.sheet = make("div.error-plane", {role: "img", "data-chart": "error"})
    this.sheet.portrait = () => this.portrait()
    this.held = make("span")
    /** @type {HTMLSelectElement[]} */
    this.pickers = ["Across", "Up"].map((ariaLabel, side) =>
      make("select", {ariaLabel, onchange: () => this.choosePair(side)}),
    )
    this.overlays = make("span.overlays")
    const pair = ["across", "up"].map((word, side) => make("label", {}, word, this.pickers[side]))
    const figure = make(
      "figure",
      {},
      make(
        "h2",
        {},
        "The error at w, over two bandwidths ",
        make(
          "small",
          {},
          "The greyer, the larger the ",
          errorTerm("error"),
          ". The star is the ",
          errorTerm("ideal"),
          ".",
        ),
      ),
      make("p.key", {}, this.held),
      this.sheet,
      make("div.tools", {}, ...(wish ? pair : []), this.overlays),
    )
    this.chapters = make("ol.chapters")
    this.splitTitle = make("h2")
    this.split = new Chart("blur and noise", null, true)
    this.effort = make("p")
    this.verdict = make("div.error-verdict")
    const rule = make(
      "p.muted",
      {},
      "A test fires if the estimate reacts to a bandwidth by more than noise.",
    )
    const story = make(
      "div.error-story",
      {},
      make("h2", {}, "What the tests did"),
      rule,
      this.chapters,
      this.effort,
    )
    const split = make("figure", {}, this.splitTitle, this.split.el)
    this.el = make(
      "div.error-view",
      {hidden: true},
      figure,
      make(
        "div.error-words",
        {tabIndex: 0, role: "region", ariaLabel: "Why the walk went there"},
        this.verdict,
        story,
        split,
      ),
    )
    this.redraw = watched(this.el, () => this.layOut())
    this.watcher = new ResizeObserver(() => requestAnimationFrame(this.redraw))
    this.watcher.observe(this.sheet)
    addEventListener("look-changed", this.redraw)
    this.scheme = matchMedia("(prefers-color-scheme: dark)")
    this.scheme.addEventListener("change", this.redraw)
  }

  /**
   * @param {ErrorScene | undefined} scene
   * @param {Point[]} pinned
   */
  load(scene, pinned = []) {
    this.scene = scene ? {...scene, pinned} : null
    this.plane = null
    this.el.hidden = !scene
    if (!scene) return this.sheet.replaceChildren()
    this.moment = Math.min(this.moment, scene.walk.places.length - 1)
    setText(this.held, scene.held)
    this.sheet.ariaLabel = `The error over the bandwidths of ${scene.axes.map(({name}) => name).join(" and ")}`
    this.offerChoices(scene)
    this.tell(scene)
    this.layOut()
  }

  /** @param {ErrorScene} scene */
  offerChoices({axes, colours, rivals}) {
    this.pickers.forEach((picker, side) => {
      picker.replaceChildren(...Object.keys(colours).map((name) => new Option(name, name)))
      picker.value = axes[side].name
    })
    // The boxes stay if they can, or the one just ticked would lose the focus.
    const offered = rivals.map(({key}) => key).join()
    if (offered !== this.overlays.dataset.offered) {
      const box = () => make("input", {type: "checkbox", onchange: () => this.chooseOverlays()})
      this.overlays.replaceChildren(
        "Compare:",
        ...rivals.map(({name}) => make("label", {}, box(), name)),
      )
      this.overlays.dataset.offered = offered
    }
    this.boxes().forEach((box, i) => {
      box.checked = rivals[i].shown
    })
  }

  /** @returns {HTMLInputElement[]} */
  boxes() {
    return [...this.overlays.querySelectorAll("input")]
  }

  /**
   * Choosing the other axis's column swaps the two.
   * @param {number} side
   */
  choosePair(side) {
    const [chosen, other] = [this.pickers[side], this.pickers[1 - side]]
    if (this.scene && chosen.value === other.value) other.value = this.scene.axes[side].name
    this.wish?.({pair: this.pickers.map(({value}) => value)})
  }

  chooseOverlays() {
    const rivals = this.scene?.rivals ?? []
    this.boxes().forEach((box, i) => {
      rivals[i].shown = box.checked
    })
    this.layOut()
    this.wish?.({over: rivals.filter(({shown}) => shown).map(({key}) => key)})
  }

  /** @param {ErrorScene} scene */
  tell({chapters, colours, effort}) {
    this.chapters.replaceChildren(
      ...chapters.map(({title, text}) =>
        make("li", {}, make("b", {}, title), make("span", {}, ...withColours(text, colours))),
      ),
    )
    setText(this.effort, effort)
  }

  /**
   * The causes need other samples, so they follow the scene.
   * @param {ErrorScene} scene
   * @param {string[] | undefined} explained The verdict's reasons, with their causes.
   */
  judge({verdict, colours, ground}, explained) {
    const lines = [verdict.sentence, ...(explained ?? verdict.reasons)]
    this.verdict.replaceChildren(
      make("h2", {}, verdict.heading),
      ...lines.map((line) => make("p", {}, ...withColours(line, colours))),
      make("p.muted", {hidden: !ground.valley.length}, VALLEY_NOTE),
    )
  }

  layOut() {
    if (!this.scene || !this.sheet.clientWidth) return
    const {clientWidth, clientHeight} = this.sheet
    const style = getComputedStyle(this.sheet)
    this.plane = new ErrorPlane(this.scene, clientWidth, clientHeight, {
      ink: style.color,
      paper: style.getPropertyValue("--mui-palette-background-paper").trim() || "#fff",
      size: Number.parseFloat(style.fontSize),
      font: style.fontFamily,
    })
    this.sheet.replaceChildren(this.plane.el)
    this.draw(this.moment)
  }

  /** @param {number} t */
  draw(t) {
    if (!this.scene) return
    const {chapters, split} = this.scene
    const step = Math.ceil(t)
    this.moment = t
    this.plane?.show(t)
    chapters.forEach(({first, last}, i) => {
      const item = this.chapters.children[i]
      item.ariaCurrent = first <= step && step <= last ? "step" : null
      item.classList.toggle("ahead", step < first)
    })
    const larger = largerPart(split.blur.sizes[step], split.noise.sizes[step])
    setText(this.splitTitle, `The error at step ${step} is ${split.error.texts[step]}: ${larger}`)
    this.split.draw(splitPlot(this.scene, t, Math.max(this.split.el.clientHeight - 40, 50)))
  }

  /** @returns {import("./picture-finder.js").OwnPortrait | null} */
  portrait() {
    const {scene, moment} = this
    if (!scene) return null
    const [across, up] = scene.axes.map(({name}) => name)
    return {
      title: `The error at w, over the bandwidths of ${across} and ${up}`,
      aside: `The greyer, the larger the error. The line is the walk, and the star the ideal. ${scene.held}`,
      draw: async (width, height, look) => {
        const plane = new ErrorPlane(scene, width, height, {...look, size: 12})
        plane.show(moment)
        return {art: plane.el, width, height}
      },
    }
  }

  remove() {
    this.split.remove()
    this.watcher.disconnect()
    removeEventListener("look-changed", this.redraw)
    this.scheme.removeEventListener("change", this.redraw)
  }
}
