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

class PictureDialog {
  constructor() {
    /** @type {ReturnType<typeof figuresOnPage>} */
    this.figures = []
    /** @type {{stem: string, svg: Blob} | null} What the preview shows. */
    this.shown = null
    this.turn = 0
    const [menu, offer] = picker("Figure", (/** @type {number} */ i) => this.show(i))
    this.menu = menu
    this.offer = offer
    /** @type {HTMLImageElement} */
    this.preview = make("img", {alt: "The figure as it will be saved"})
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
    const turn = ++this.turn
    this.settle(null, figure ? "" : "There is no figure on this screen.")
    if (!figure) return
    try {
      const svg = new Blob([await sheetOf(figure, lookOf(figure.el))], {type: "image/svg+xml"})
      if (turn !== this.turn) return
      URL.revokeObjectURL(this.preview.src)
      this.preview.src = URL.createObjectURL(svg)
      await this.preview.decode()
      const stem = [figure.title, figure.subject].filter(Boolean).map(fileStem).join("_")
      if (turn === this.turn) this.settle({stem, svg})
    } catch (error) {
      if (turn !== this.turn) return
      this.settle(null, UNDRAWN)
      console.error(error)
    }
  }

  /** @param {PictureDialog["shown"]} shown */
  settle(shown, problem = "") {
    this.shown = shown
    this.problem.textContent = problem
    this.preview.hidden = Boolean(problem)
    this.preview.style.visibility = shown ? "" : "hidden"
    for (const saver of this.savers) saver.disabled = !shown
  }

  /** @param {"svg" | "png"} format */
  save(format) {
    if (!this.shown) return
    const name = `${this.shown.stem}.${format}`
    if (format === "svg") return saveFile(name, this.shown.svg)
    const [width, height] = [this.preview.naturalWidth, this.preview.naturalHeight]
    /** @type {HTMLCanvasElement} */
    const canvas = make("canvas", {width: PNG_SHARPNESS * width, height: PNG_SHARPNESS * height})
    canvas.getContext("2d")?.drawImage(this.preview, 0, 0, canvas.width, canvas.height)
    canvas.toBlob((png) => (png ? saveFile(name, png) : this.settle(null, UNDRAWN)))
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
  const links = document.querySelector("nav")
  own.classList.add("plain")
  if (links) links.append(own)
  else document.body.prepend(make("div.page-tools", {}, own))
}
