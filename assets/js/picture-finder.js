// Finds the figures on a page, and the words that go with each.
// A figure is one of Bokeh's, markup with a `data-figure` title, or an element with a `portrait`.
import {drawnByBokeh, legendOf, savedNames} from "./picture-bokeh.js"
import {traced} from "./picture-markup.js"

/**
 * @typedef {import("./picture-sheet.js").Portrait} Portrait
 * @typedef {import("./picture-sheet.js").KeyEntry} KeyEntry
 * @typedef {object} OwnPortrait What a figure says of itself. With no title, it takes the heading
 *   before it, and the key between the two.
 * @property {string} [title]
 * @property {string} [aside]
 * @property {Portrait["draw"]} draw
 */

// Markup is laid out ever wider, until it is low enough for the sheet.
const MARKUP_WIDTHS = [0.85, 1, 1.2, 1.35, 1.5]
const KEY_ENTRIES = ".key > span"

/**
 * @param {Element} node
 * @returns {Generator<Element>} It and all that is inside it, through shadow roots.
 */
function* within(node) {
  yield node
  for (const child of [...(node.shadowRoot?.children ?? []), ...node.children]) yield* within(child)
}

/**
 * @param {Element} node
 * @returns {Element | undefined}
 */
const parentOf = (node) => node.parentElement ?? /** @type {ShadowRoot} */ (node.getRootNode()).host

/**
 * The last match before `figure`, in the smallest part of the page that has one.
 * @param {Element} figure
 * @param {string} selector
 * @returns {Element[]} The match, and all that shows between it and the figure.
 */
function fromNearest(figure, selector) {
  for (let scope = parentOf(figure); scope; scope = parentOf(scope)) {
    const nodes = [...within(scope)]
    const before = nodes.slice(0, nodes.indexOf(figure)).filter((node) => node.checkVisibility())
    const place = before.findLastIndex((node) => node.matches(selector))
    if (place >= 0) return before.slice(place)
  }
  return []
}

/** @param {Node[]} nodes */
const wordsOf = (nodes) =>
  nodes
    .map((node) => node.textContent)
    .join("")
    .trim()

/**
 * @param {Element} entry
 * @returns {KeyEntry}
 */
const tracedEntry = (entry) =>
  [...entry.childNodes]
    .map((node) => (node instanceof Element && node.matches("i") ? traced(node) : wordsOf([node])))
    .filter(Boolean)

/** @param {Element} figure */
function headingOf(figure) {
  const [heading, ...after] = fromNearest(figure, "h1, h2")
  if (!heading) return {title: document.title, aside: "", key: []}
  return {
    title: wordsOf([...heading.childNodes].filter((node) => node.nodeName !== "SMALL")),
    aside: wordsOf([...heading.querySelectorAll("small:not(.hint, [hidden])")]),
    key: after.filter((node) => node.matches(KEY_ENTRIES)).map(tracedEntry),
  }
}

/**
 * @param {HTMLElement} figure
 * @returns {OwnPortrait}
 */
function markupPortrait(figure) {
  const {figure: title, aside} = figure.dataset
  /** @type {Portrait["draw"]} */
  const draw = async (width, height, {font}) => {
    const copy = /** @type {HTMLElement} */ (figure.cloneNode(true))
    for (const part of copy.querySelectorAll("details")) part.open = false
    // Beside the figure, its copy has the same styles. It is gone before the page is painted.
    figure.after(copy)
    const isLow = (/** @type {number} */ times) => {
      const size = `width: ${times * width}px; --room: ${times * height - 2}px`
      copy.style.cssText += `; position: fixed; top: 0; left: 0; font-family: ${font}; ${size}`
      return copy.offsetHeight <= times * height
    }
    MARKUP_WIDTHS.some(isLow)
    const art = traced(copy)
    copy.remove()
    return art
  }
  return {title, aside, draw}
}

/**
 * @param {any} plot
 * @returns {OwnPortrait}
 */
const bokehPortrait = (plot) => ({
  title: savedNames(plot)[0]?.[0],
  draw: (...room) => drawnByBokeh(plot, legendOf(plot), ...room),
})

/**
 * @param {any} node
 * @param {Map<Element, any>} plots Bokeh's, by their elements.
 * @returns {OwnPortrait | null}
 */
function ownPortrait(node, plots) {
  if (node.portrait) return node.portrait()
  if (node.matches("[data-figure]")) return markupPortrait(node)
  return plots.has(node) && !node.parentElement?.portrait ? bokehPortrait(plots.get(node)) : null
}

/** @returns {(Portrait & {el: Element, subject: string})[]} Those on show, in the page's order. */
export function figuresOnPage() {
  const views = typeof Bokeh === "undefined" ? [] : [...Bokeh.index.all_views()]
  const plots = views.filter(({model}) => model instanceof Bokeh.Models.Plot)
  const byElement = new Map(plots.map(({el, model}) => [el, model]))
  return [...within(document.body)].flatMap((el) => {
    const own = el.checkVisibility({visibilityProperty: true}) && ownPortrait(el, byElement)
    if (!own) return []
    const words = own.title ? {title: own.title, aside: own.aside ?? "", key: []} : headingOf(el)
    const [holder] = fromNearest(el, "[data-caption]")
    const [caption, subject, aside] = ["caption", "subject", "aside"].map(
      (part) => holder?.getAttribute(`data-${part}`) ?? "",
    )
    return {...words, aside: words.aside || aside, el, caption, subject, draw: own.draw}
  })
}
