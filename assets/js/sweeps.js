// Tuning and Map, from a scene of dashboards/screens/explore/sweeps/scenes.py.
import {Chart, plotHeading, rem, themed} from "./chart.js"
import {button, choices, make, picker, unpack} from "./dom.js"
import {guarded} from "./failures.js"
import {OfferLine} from "./offer.js"

/**
 * `least` is the plot's least height, and `gutters` its left and right margins, all in rem.
 * @typedef {{title: string, key: string, least: number, gutters?: number[],
 *   layers: Record<string, {style: object, inked?: boolean}>}} SweepPlot
 * @typedef {{name: string, key: string, plot: SweepPlot}} SweepFigure
 * @typedef {{view: string, lead: string, checks: string | null, settable: boolean, swept: string,
 *   settings: string[][], pickers: {name: string, options: string[], chosen: string}[],
 *   figures: SweepFigure[], caption: object}} SweepScene
 */

const PICKER_LABELS = {focus: "Column", across: "Across", up: "Up"}
const ROOM_FOR_NOTES = 3.2 // rem, below the plots

/**
 * @param {HTMLElement} node
 * @param {string} markup
 */
function setMarkup(node, markup) {
  if (node.dataset.said !== markup) node.innerHTML = node.dataset.said = markup
}

/**
 * What only the browser knows: the size of its type, and the theme's ink.
 * @param {SweepPlot} plot
 */
function fitted(plot) {
  const [left, right] = (plot.gutters ?? [0.3, 0.3]).map((gutter) => Math.round(gutter * rem()))
  const layers = Object.entries(plot.layers).map(([name, one]) => [
    name,
    one.inked ? {...one, style: {...one.style, line_color: themed("text-primary")}} : one,
  ])
  const margins = {min_border_left: left, min_border_right: right}
  return {...plot, margins, layers: Object.fromEntries(layers)}
}

class SweepCard {
  /**
   * @param {string} name
   * @param {(x: number, y: number) => void} click
   */
  constructor(name, click) {
    /** @type {any} */
    const drag = (/** @type {number} */ x, /** @type {number} */ y, /** @type {boolean} */ done) =>
      done && click(x, y)
    this.chart = new Chart(`sweep:${name}`, drag)
    this.heading = make("h2")
    this.key = make("p.key")
    this.el = make(`figure.${name}`, {}, this.heading, this.key, this.chart.el)
  }

  /**
   * @param {SweepFigure} figure
   * @param {boolean} settable
   */
  draw({plot, key}, settable) {
    const heading = plotHeading(plot.title, plot.key)
    if (heading.textContent !== this.heading.textContent) {
      this.heading.replaceWith(heading)
      this.heading = heading
    }
    setMarkup(this.key, key)
    this.chart.el.style.minHeight = `${plot.least}rem`
    this.chart.el.classList.toggle("draggable", settable)
    this.chart.draw(fitted(plot))
  }
}

/**
 * The Map's three pickers. Choosing the other side's column turns the map over.
 * @param {(message: object) => void} wish
 */
function mapPickers(wish) {
  /** @type {Record<string, string>} */
  let chosen = {}
  const parts = Object.entries(PICKER_LABELS).map(([name, label]) =>
    picker(label, (/** @type {number} */ _, /** @type {string} */ column) => {
      const {across, up} = chosen
      if (name === "focus") wish({focus: column})
      else if (name === "across") wish({across: column, up: column === up ? across : up})
      else wish({up: column, across: column === across ? up : across})
    }),
  )
  /** @param {SweepScene["pickers"]} pickers */
  const offer = (pickers) => {
    chosen = Object.fromEntries(pickers.map((one) => [one.name, one.chosen]))
    pickers.forEach((one, i) => {
      parts[i][1](one.options, one.options.indexOf(one.chosen))
    })
  }
  return {elements: parts.map(([element]) => element), offer}
}

/**
 * The height between the top of `node` and the bottom of the window, were nothing scrolled.
 * @param {Element} node
 */
function roomBelow(node) {
  let top = node.getBoundingClientRect().top
  for (let /** @type {any} */ above = node; above; above = above.parentNode ?? above.host) {
    top += above.scrollTop ?? 0
  }
  return innerHeight - top
}

/**
 * @typedef {{scene: string, tuned: string, offer: import("./offer.js").Offer}} SweepParameters
 * @param {{model: Model<SweepParameters>, el: HTMLElement}} context
 */
export function render({model, el}) {
  const wish = (/** @type {object} */ message) => model.send_msg(message)
  const [lead, checks, tools] = [make("p.lead"), make("p.checks"), make("div.tools")]
  const plots = make("div.plots")
  const screen = make("div.sweeps", {}, make("div.said", {}, lead, checks, tools), plots)
  const automatic = button("Back to automatic", () => wish({go: "automatic"}), ".plain")
  const pickers = mapPickers(wish)
  /** @type {Map<string, SweepCard>} */
  const cards = new Map()
  /** @type {any} */
  let press = null
  const offer = new OfferLine(() => wish({go: "offer"}))
  el.append(offer.el, screen)

  /** @param {SweepScene} scene */
  function offerTools({view, settings, swept, pickers: offered}) {
    if (view !== screen.dataset.view && view === "map") tools.replaceChildren(...pickers.elements)
    if (view !== screen.dataset.view && view === "tuning") {
      const symbols = settings.map(([, symbol]) => symbol)
      const choose = (/** @type {number} */ i) => wish({swept: settings[i][0]})
      const [group, pressOne] = choices("Setting", symbols, choose)
      press = pressOne
      tools.replaceChildren(automatic, group)
    }
    screen.dataset.view = view
    if (view === "map") pickers.offer(offered)
    else press(settings.findIndex(([name]) => name === swept))
  }

  // The height ignores what lies below, so a note that comes or goes there resizes nothing.
  function fill() {
    if (!plots.clientWidth) return
    const room = Math.floor(roomBelow(plots) - ROOM_FOR_NOTES * rem())
    plots.style.setProperty("--room", `${room}px`)
  }

  const draw = guarded(el, () => {
    screen.hidden = !model.scene
    if (!model.scene) return
    /** @type {SweepScene} */
    const scene = unpack(model.scene)
    Object.assign(screen.dataset, scene.caption)
    setMarkup(lead, scene.lead)
    setMarkup(checks, scene.checks ?? "")
    checks.hidden = scene.checks === null // none will come
    offerTools(scene)
    const names = scene.figures.map(({name}) => name)
    if (names.join() !== [...cards.keys()].join()) {
      for (const card of cards.values()) card.chart.remove()
      cards.clear()
      for (const name of names)
        cards.set(name, new SweepCard(name, (x, y) => wish({click: [x, y]})))
      plots.replaceChildren(...[...cards.values()].map((card) => card.el))
    }
    fill()
    for (const figure of scene.figures) cards.get(figure.name)?.draw(figure, scene.settable)
  })

  function offerWayBack() {
    automatic.style.visibility = model.tuned ? "" : "hidden"
    automatic.title = model.tuned
  }

  const watcher = new ResizeObserver(() => requestAnimationFrame(fill))
  watcher.observe(el)
  addEventListener("resize", fill)
  addEventListener("look-changed", draw)
  model.on("scene", draw)
  model.on("offer", () => offer.show(model.offer))
  model.on("tuned", offerWayBack)
  model.on("remove", () => {
    for (const card of cards.values()) card.chart.remove()
    watcher.disconnect()
    removeEventListener("resize", fill)
    removeEventListener("look-changed", draw)
  })
  offerWayBack()
  offer.show(model.offer)
  draw()
}
