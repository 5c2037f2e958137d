// One button for the whole page. It appears on the figure under the pointer, and saves it as a PNG
// with its heading and key. A figure is one of Bokeh's, or an element with `paintPicture`.
import {fileStem} from "./graphemes.js"

const SHARPNESS = 3, MARGIN = 16, FONT = "system-ui, sans-serif"

const parentOf = (node) => node.parentElement ?? node.getRootNode().host

function* within(node) {
  yield node
  for (const child of [...node.shadowRoot?.children ?? [], ...node.children]) yield* within(child)
}

// The nearest heading before the figure, the key between the two, and the name on a field beside it.
function captions(figure) {
  for (let scope = parentOf(figure), name; scope; scope = parentOf(scope)) {
    const nodes = [...within(scope)]
    const before = nodes.slice(0, nodes.indexOf(figure)).filter((node) => node.checkVisibility?.() ?? true)
    name ??= before.findLast((node) => node.matches(".column .name > b"))?.textContent
    const heading = before.findLast((node) => node.matches("h1, h2"))
    if (!heading) continue
    return {
      title: [heading.firstChild.textContent.trim(), name].filter(Boolean).join(": "),
      aside: heading.querySelector("small:not(.hint)")?.textContent ?? "",
      key: before.slice(before.indexOf(heading)).filter((node) => node.matches(".key:not(:has(.count)) > span")),
    }
  }
  return {title: document.title, aside: "", key: []}
}

// Bokeh paints at the screen's resolution, which is too coarse for a slide.
function paintBokeh(figure) {
  const view = [...Bokeh.index.all_views()].find((one) => one.el === figure)
  const repaint = () => {
    view.canvas_view.primary.resize(view.bbox.width, view.bbox.height)
    view.canvas_view.overlays.resize(view.bbox.width, view.bbox.height)
    view._invalidate_all = true
    view.paint()
  }
  const real = Object.getOwnPropertyDescriptor(window, "devicePixelRatio")
  Object.defineProperty(window, "devicePixelRatio", {value: SHARPNESS, configurable: true})
  try {
    repaint()
    return {image: view.canvas_view.compose().canvas, width: view.bbox.width, height: view.bbox.height}
  } finally {
    Object.defineProperty(window, "devicePixelRatio", real)
    repaint()
  }
}

function drawSwatch(pen, swatch, x, y) {
  const style = getComputedStyle(swatch), line = parseFloat(style.borderTopWidth) > 0
  pen.save()
  pen.globalAlpha = style.opacity
  pen.fillStyle = line ? style.borderTopColor : style.backgroundColor
  const width = Math.min(16, parseFloat(style.width)), height = line ? 2.5 : parseFloat(style.height)
  const parts = style.borderTopStyle === "dashed" ? [[0, 6], [10, 6]] : [[(16 - width) / 2, width]]
  for (const [start, length] of parts) pen.fillRect(x + start, y - 4 - height / 2, length, height)
  pen.restore()
}

async function savePicture(figure) {
  const paper = getComputedStyle(figure).getPropertyValue("--mui-palette-background-paper").trim() || "#fff"
  const ink = getComputedStyle(figure).getPropertyValue("--mui-palette-text-primary").trim() || "#1c1c1c"
  const {image, width, height} = await (figure.paintPicture?.(ink) ?? paintBokeh(figure))
  const {title, aside, key} = captions(figure)
  const canvas = document.createElement("canvas"), pen = canvas.getContext("2d")

  // Words flow from left to right, and wrap at the figure's width.
  const words = []
  let x = 0, y = 0
  const flow = (pieces, font, leading) => {
    pen.font = font
    x = Infinity
    for (const [text, swatch] of pieces) {
      const length = pen.measureText(`${text} `).width + (swatch ? 30 : 0)
      if (x + length > width) [x, y] = [0, y + leading]
      words.push({text, swatch, font, x, y})
      x += length
    }
  }
  const split = (text) => text.split(" ").filter(Boolean).map((word) => [word])
  flow(split(title), `700 16px ${FONT}`, 20)
  flow(split(aside), `12px ${FONT}`, 17)
  flow(key.map((entry) => [entry.textContent, entry.querySelector("i")]), `12px ${FONT}`, 18)

  canvas.width = SHARPNESS * (width + 2 * MARGIN)
  canvas.height = SHARPNESS * (y + height + 2 * MARGIN)
  pen.fillStyle = paper
  pen.fillRect(0, 0, canvas.width, canvas.height)
  pen.scale(SHARPNESS, SHARPNESS)
  pen.translate(MARGIN, MARGIN / 2)
  pen.fillStyle = ink
  for (const word of words) {
    pen.font = word.font
    if (word.swatch) drawSwatch(pen, word.swatch, word.x, word.y)
    pen.fillText(word.text, word.x + (word.swatch ? 20 : 0), word.y, width)
  }
  pen.drawImage(image, 0, y + 10, width, height)
  Object.assign(document.createElement("a"), {href: canvas.toDataURL(), download: `${fileStem(title)}.png`}).click()
}

function offerPictures() {
  const button = document.body.appendChild(document.createElement("button"))
  Object.assign(button, {type: "button", textContent: "⤓ PNG", title: "Save as a picture", ariaLabel: "Save as a picture", hidden: true})
  button.style.cssText = `position: fixed; z-index: 1000; translate: -100%; white-space: nowrap; padding: 1px 7px; font: 12px ${FONT};
    color: white; background: #263442d9; border: 1px solid #fff6; border-radius: 4px; cursor: pointer`
  let figure = null
  const follow = (event) => {
    const path = event.composedPath()
    if (path.includes(button)) return
    figure = path.find((node) => node.paintPicture || node.classList?.contains("bk-Figure"))
    const inTheWay = event.pointerType === "mouse" ? event.buttons > 0 : path.some((node) => node.classList?.contains("draggable"))
    button.hidden = !figure || inTheWay
    if (button.hidden) return
    const {right, top, bottom} = figure.getBoundingClientRect()
    // Beside the axis's title, it hides no data. The profiler has no such corner, and fields on its top edge.
    const y = figure.paintPicture ? top + 34 : Math.min(bottom, innerHeight) - button.offsetHeight
    Object.assign(button.style, {left: `${right - 2}px`, top: `${y}px`})
  }
  for (const type of ["pointermove", "pointerdown", "focusin"]) addEventListener(type, follow, true)
  for (const type of ["wheel", "scroll"]) addEventListener(type, () => { button.hidden = true }, {capture: true, passive: true})
  button.onclick = () => savePicture(figure)
}
