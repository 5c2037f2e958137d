// A figure for a slide: its title, key, art and caption on one SVG sheet of 16 by 9.
import {fitForXml, graphemes} from "./graphemes.js"
import {scratchPen, svgNode} from "./svg.js"

/**
 * @typedef {{ink: string, quiet: string, paper: string, font: string}} Look
 * @typedef {{art: Element, width: number, height: number}} Art
 * @typedef {(Art | string)[]} KeyEntry Marks and words, which stay on one line.
 * @typedef {object} Portrait All that a sheet shows of a figure.
 * @property {string} title
 * @property {string} aside
 * @property {KeyEntry[]} key
 * @property {string} caption
 * @property {(width: number, height: number, look: Look) => Promise<Art & {key?: KeyEntry[]}>} draw
 *   Art that cannot take the shape asked for may take another. It may add entries to the key.
 */

// So small a sheet makes the figures' usual type large on a slide.
export const SHEET = {width: 800, height: 450, margin: 22}
const SHEET_INSIDE = SHEET.width - 2 * SHEET.margin
const LOWEST_ART = 240
const LEAST_SCALE = 0.65 // beyond either, the sheet grows

/**
 * @template Piece
 * @param {Piece[]} pieces
 * @param {(line: Piece[]) => boolean} fits
 * @returns {Piece[][]}
 */
function brokenUp(pieces, fits) {
  /** @type {Piece[][]} */
  const lines = []
  for (const piece of pieces) {
    const last = lines.at(-1)
    if (last && fits([...last, piece])) last.push(piece)
    else lines.push([piece])
  }
  return lines
}

/**
 * Breaks at spaces, but not those of "n = 5". It breaks inside a word only if that alone is too long.
 * @param {string} text
 * @param {(line: string) => boolean} fits
 */
export function wrappedLines(text, fits) {
  const words = (text.match(/[^ \t\n]+(?: = [^ \t\n]+)?/g) ?? []).flatMap((word) =>
    fits(word)
      ? word
      : brokenUp(graphemes(word), (all) => fits(all.join(""))).map((all) => all.join("")),
  )
  return brokenUp(words, (line) => fits(line.join(" "))).map((line) => line.join(" "))
}

// Lines of text, from the top down.
class TextBlock {
  /** @param {Look} look */
  constructor(look) {
    this.look = look
    this.el = svgNode(null, "g")
    this.height = 0
    this.pen = scratchPen()
  }

  /**
   * @param {string} text
   * @param {number} size
   * @param {string} fill
   */
  paragraph(text, size, fill, weight = 400) {
    this.pen.font = `${weight} ${size}px ${this.look.font}`
    for (const line of wrappedLines(text, (one) => this.lengthOf(one) <= SHEET_INSIDE)) {
      const look = {y: this.height + size, fill, "font-size": size, "font-weight": weight}
      svgNode(this.el, "text", look).textContent = line
      this.height += 1.35 * size
    }
    return this
  }

  /** @param {KeyEntry[]} entries */
  key(entries) {
    const [size, gap, leading] = [12.5, 12, 19]
    this.pen.font = `${size}px ${this.look.font}`
    const room = (/** @type {KeyEntry} */ pieces) =>
      pieces.reduce((sum, piece) => sum + this.lengthOf(piece) + 5, gap)
    const fits = (/** @type {KeyEntry[]} */ line) =>
      line.reduce((sum, entry) => sum + room(entry), -gap) <= SHEET_INSIDE
    for (const line of brokenUp(entries, fits)) {
      const middle = this.height + leading / 2 + 2
      let x = 0
      for (const entry of line) {
        const group = svgNode(this.el, "g", {class: "key-entry"})
        for (const piece of entry) {
          if (typeof piece === "string") {
            const look = {x, y: middle + 0.35 * size, fill: this.look.ink, "font-size": size}
            svgNode(group, "text", look).textContent = piece
          } else placeAt(group, piece.art, x, middle - piece.height / 2)
          x += this.lengthOf(piece) + 5
        }
        x += gap
      }
      this.height += leading
    }
    return this
  }

  /** @param {Art | string} piece */
  lengthOf(piece) {
    return typeof piece === "string" ? this.pen.measureText(piece).width : piece.width
  }
}

/**
 * @param {Element} parent
 * @param {Element} node
 * @param {number} x
 * @param {number} y
 */
function placeAt(parent, node, x, y, scale = 1) {
  const group = svgNode(parent, "g", {transform: `translate(${x} ${y}) scale(${scale})`})
  group.append(node)
  return group
}

/**
 * @param {Portrait} portrait
 * @param {Look} look
 * @returns {Promise<string>} The text of an SVG file.
 */
export async function sheetOf({title, aside, key, caption, draw}, look) {
  const foot = new TextBlock(look).paragraph(caption, 10.5, look.quiet)
  const headWith = (/** @type {KeyEntry[]} */ own) =>
    new TextBlock(look)
      .paragraph(title, 20, look.ink, 700)
      .paragraph(aside, 12.5, look.quiet)
      .key([...own, ...key])
  const [top, bottom, gap] = [16, 12, 6]
  const roomUnder = (/** @type {TextBlock} */ head) =>
    Math.floor(
      Math.max(LOWEST_ART, SHEET.height - top - bottom - 2 * gap - head.height - foot.height),
    )

  // The art may bring a key, which then takes some of its room.
  let drawn = await draw(SHEET_INSIDE, roomUnder(headWith([])), look)
  const head = headWith(drawn.key ?? [])
  const room = roomUnder(head)
  if (drawn.key?.length) drawn = await draw(SHEET_INSIDE, room, look)
  const fitting = Math.max(room / drawn.height, LEAST_SCALE)
  const scale = Math.min(SHEET_INSIDE / drawn.width, fitting)
  const under = top + head.height + 2 * gap + Math.max(room, scale * drawn.height)
  const size = {
    width: SHEET.width,
    height: Math.max(SHEET.height, Math.floor(under + foot.height + bottom)),
  }

  const sheet = svgNode(null, "svg", {...size, viewBox: `0 0 ${size.width} ${size.height}`})
  svgNode(sheet, "title").textContent = title
  svgNode(sheet, "rect", {...size, fill: look.paper})
  placeAt(sheet, head.el, SHEET.margin, top).id = "heading"
  const left = (SHEET.width - scale * drawn.width) / 2
  placeAt(sheet, drawn.art, left, top + head.height + gap, scale).id = "art"
  placeAt(sheet, foot.el, SHEET.margin, under).id = "caption"
  // A file cannot use the page's fonts.
  for (const node of sheet.querySelectorAll("[font-family]")) node.removeAttribute("font-family")
  for (const node of sheet.querySelectorAll("[stroke-dasharray='']")) {
    node.removeAttribute("stroke-dasharray") // Bokeh's solid line, which is not valid SVG
  }
  sheet.setAttribute("font-family", look.font)
  sheet.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve")
  sheet.setAttribute("color", look.ink)
  return fitForXml(new XMLSerializer().serializeToString(sheet))
}
