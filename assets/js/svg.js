// Making SVG. Users' text goes only into text nodes.

/**
 * @param {Element | null} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
export function svgNode(parent, tag, attributes = {}) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag)
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, `${value}`)
  parent?.append(node)
  return node
}

/** A canvas of one pixel, to measure text and to read colours with. */
export function scratchPen() {
  const canvas = Object.assign(document.createElement("canvas"), {width: 1, height: 1})
  return /** @type {CanvasRenderingContext2D} */ (
    canvas.getContext("2d", {willReadFrequently: true})
  )
}

/**
 * Any CSS colour in the plain form that every program reads.
 * @param {string} css
 * @returns {{colour: string, opacity: number}}
 */
export function plainColour(css) {
  const pen = scratchPen()
  pen.fillStyle = css
  pen.fillRect(0, 0, 1, 1)
  const [red, green, blue, alpha] = pen.getImageData(0, 0, 1, 1).data
  const pairs = [red, green, blue].map((part) => part.toString(16).padStart(2, "0"))
  return {colour: `#${pairs.join("")}`, opacity: +(alpha / 255).toFixed(2)}
}
