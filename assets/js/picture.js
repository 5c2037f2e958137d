// "Save figure": one button for a whole page, which previews any of its figures and saves it.
import {button, make, picker} from "./dom.js"
import {fileStem} from "./graphemes.js"
import {figuresOnPage} from "./picture-finder.js"
import {sheetOf} from "./picture-sheet.js"
import {saveFile} from "./save-file.js"
import {plainColour} from "./svg.js"

const PNG_SHARPNESS = 3
const SHEET_FONT = "Arial, Helvetica, sans-serif"
const UNDRAWN = "This figure could not be drawn for saving. Reload the page and try again."

/**
 * @param {Element} figure
 * @returns {import("./picture-sheet.js").Look} The theme in which it is shown.
 */
function lookOf(figure) {
  const style = getComputedStyle(figure)
  const [ink, paper] = ["text-primary", "background-paper"].map(
    (name) => plainColour(style.getPropertyValue(`--mui-palette-${name}`)).colour,
  )
  const quiet = plainColour(`color-mix(in srgb, ${ink} 70%, ${paper})`).colour
  return {ink, quiet, paper, font: SHEET_FONT}
}

/** @param {ReturnType<typeof figuresOnPage>[number]} figure */
async function drawnSheet(figure) {
  const svg = new Blob([await sheetOf(figure, lookOf(figure.el))], {type: "image/svg+xml"})
  /** @type {HTMLImageElement} */
  const image = make("img", {src: URL.createObjectURL(svg), alt: "The figure as it will be saved"})
  await image.decode().finally(() => URL.revokeObjectURL(image.src))
  const stem = [figure.title, figure.subject].filter(Boolean).map(fileStem).join("_")
  return {stem, svg, image}
}

/**
 * @param {HTMLImageElement} image
 * @returns {Promise<Blob | null>}
 */
function asPng(image) {
  const [width, height] = [image.naturalWidth, image.naturalHeight].map((n) => PNG_SHARPNESS * n)
  /** @type {HTMLCanvasElement} */
  const canvas = make("canvas", {width, height})
  canvas.getContext("2d")?.drawImage(image, 0, 0, width, height)
  return new Promise((resolve) => canvas.toBlob(resolve))
}

class PictureDialog {
  constructor() {
    /** @type {ReturnType<typeof figuresOnPage>} */
    this.figures = []
    /** @type {Promise<Awaited<ReturnType<typeof drawnSheet>> | void> | null} The last asked for. */
    this.wanted = null
    const [menu, offer] = picker("Figure", (/** @type {number} */ i) => this.show(i))
    this.menu = menu
    this.offer = offer
    this.preview = make("div.preview")
    this.problem = make("p", {role: "status"})
    this.savers = [
      button("Save SVG", () => this.save("svg"), ".main"),
      button("Save PNG", () => this.save("png"), ".main"),
    ]
    const actions = make(
      "p",
      {},
      ...this.savers,
      button("Close", () => this.el.close()),
    )
    const parts = [make("h2", {}, "Save a figure"), menu, this.preview, this.problem, actions]
    this.el = make("dialog.picture", {ariaLabel: "Save a figure"}, ...parts)
    // Or a walk's player would take the menu's keys.
    this.el.onkeydown = (/** @type {Event} */ event) => event.stopPropagation()
  }

  open() {
    const last = this.figures[this.menu.lastChild.selectedIndex]?.el
    this.figures = figuresOnPage()
    const titles = this.figures.map(({title}) => title)
    const chosen = Math.max(
      0,
      this.figures.findIndex(({el}) => el === last),
    )
    this.offer(titles, chosen)
    this.menu.hidden = !titles.length
    this.el.showModal()
    this.show(chosen)
  }

  /** @param {number} i */
  async show(i) {
    const figure = this.figures[i]
    this.tell(figure ? "" : "There is no figure on this screen.")
    this.preview.replaceChildren()
    if (!figure) return
    const wanted = drawnSheet(figure).catch((error) => console.error(error))
    this.wanted = wanted
    const sheet = await wanted
    if (wanted !== this.wanted) return
    if (sheet) this.preview.replaceChildren(sheet.image)
    else this.tell(UNDRAWN)
  }

  /** @param {string} problem */
  tell(problem) {
    this.problem.textContent = problem
    for (const part of [this.preview, ...this.savers]) part.hidden = Boolean(problem)
  }

  /** @param {"svg" | "png"} format */
  async save(format) {
    const sheet = await this.wanted
    if (!sheet) return
    const content = format === "svg" ? sheet.svg : await asPng(sheet.image)
    if (content) saveFile(`${sheet.stem}.${format}`, content)
    else this.tell(UNDRAWN)
  }
}

/** @returns {HTMLElement} The button. Its dialog joins the page beside it, when first asked for. */
export function pictureButton() {
  /** @type {PictureDialog | undefined} */
  let dialog
  const el = button("Save figure", () => {
    dialog ??= new PictureDialog()
    el.after(dialog.el)
    dialog.open()
  })
  el.title = "Any figure on this screen as SVG or PNG, in the shape of a slide"
  return el
}

/** A page with no top bar has the button among its links, or else at its top. */
export function offerPictures() {
  const own = pictureButton()
  const page = document.querySelector("main") ?? document.body
  const joinLinks = () => page.querySelector("nav")?.append(own)
  own.classList.add("plain")
  joinLinks()
  // A lesson builds its links anew when its question is asked again.
  if (own.isConnected) new MutationObserver(joinLinks).observe(page, {childList: true})
  else page.prepend(make("div.page-tools", {}, own))
}
