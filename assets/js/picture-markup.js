// Traces markup into SVG: the marks of a key, and figures that are made of HTML and CSS.
// It knows what those use: fills, gradients, borders, round corners, turns, text and inline SVG.
import {plainColour, svgNode} from "./svg.js"

/** @typedef {{x: number, y: number, width: number, height: number}} TracedBox */

const CSS_STOP = /((?:rgba?|color)\([^)]*\))(?: ([\d.]+)%)?/g
const BORDER_SIDES = ["top", "right", "bottom", "left"]
const PATH_STYLE = ["stroke-width", "stroke-dasharray", "stroke-linecap", "opacity"]
let paintsMade = 0

/**
 * @param {"fill" | "stroke"} part
 * @param {string} css
 */
function painted(part, css) {
  const {colour, opacity} = plainColour(css)
  return {[part]: opacity ? colour : "none", [`${part}-opacity`]: opacity}
}

/**
 * A CSS gradient as a fill: dots if it is radial, stripes if it repeats, and else a ramp.
 * @param {Element} parent
 * @param {string} image
 */
function gradientFill(parent, image) {
  const id = `traced-${paintsMade++}`
  const stops = [...image.matchAll(CSS_STOP)].map(([, css, at]) => ({...plainColour(css), at}))
  if (image.startsWith("linear")) {
    const ramp = svgNode(parent, "linearGradient", {id})
    stops.forEach(({colour, opacity, at}, i) => {
      const offset = at ? +at / 100 : i / (stops.length - 1)
      svgNode(ramp, "stop", {offset, "stop-color": colour, "stop-opacity": opacity})
    })
  } else {
    const fill = stops.find(({opacity}) => opacity)?.colour ?? "none"
    const tile = svgNode(parent, "pattern", {id, width: 5, height: 5})
    tile.setAttribute("patternUnits", "userSpaceOnUse")
    tile.setAttribute("patternTransform", `rotate(${image.match(/(-?\d+)deg/)?.[1] ?? 0})`)
    if (image.startsWith("radial")) svgNode(tile, "circle", {cx: 2.5, cy: 2.5, r: 1, fill})
    else svgNode(tile, "rect", {width: 5, height: 1.2, fill})
  }
  return `url(#${id})`
}

/**
 * @param {Element} parent
 * @param {CSSStyleDeclaration} style
 * @param {TracedBox} box
 */
function traceBorders(parent, style, {x, y, width, height}) {
  const of = (/** @type {string} */ part) =>
    BORDER_SIDES.map((side) => style.getPropertyValue(`border-${side}-${part}`))
  const [widths, colours, kinds] = [of("width").map(Number.parseFloat), of("color"), of("style")]
  const [top, right, bottom, left] = widths
  if (top && new Set(widths).size === 1 && new Set(colours).size === 1) {
    const inner = {x: x + top / 2, y: y + top / 2, width: width - top, height: height - top}
    const look = {fill: "none", ...painted("stroke", colours[0]), "stroke-width": top}
    svgNode(parent, "rect", {...inner, ...look, rx: cornerOf(style, inner)})
    return
  }
  /** @type {(l: number, t: number, r: number, b: number) => string[]} */
  const corners = (l, t, r, b) => [`${l},${t}`, `${r},${t}`, `${r},${b}`, `${l},${b}`]
  const outer = corners(x, y, x + width, y + height)
  const inner = corners(x + left, y + top, x + width - right, y + height - bottom)
  widths.forEach((thickness, i) => {
    const next = (i + 1) % 4
    if (!thickness) return
    if (kinds[i] === "solid") {
      const points = [outer[i], outer[next], inner[next], inner[i]].join(" ")
      svgNode(parent, "polygon", {points, ...painted("fill", colours[i])})
    } else {
      const dashes = {"stroke-dasharray": kinds[i] === "dotted" ? "2 3" : "6 4"}
      const look = {...painted("stroke", colours[i]), "stroke-width": thickness, ...dashes}
      svgNode(parent, "path", {d: `M${outer[i]}L${outer[next]}`, ...look})
    }
  })
}

/**
 * @param {CSSStyleDeclaration} style
 * @param {TracedBox} box
 */
const cornerOf = (style, {width, height}) =>
  Math.min(Number.parseFloat(style.borderTopLeftRadius), width / 2, height / 2)

/**
 * @param {Element} parent
 * @param {CSSStyleDeclaration} style
 * @param {TracedBox} box
 */
function traceBox(parent, style, box) {
  const group = svgNode(parent, "g", {opacity: style.opacity})
  const middle = `${box.x + box.width / 2} ${box.y + box.height / 2}`
  const turn = Number.parseFloat(style.rotate)
  if (turn) group.setAttribute("transform", `rotate(${turn} ${middle})`)
  const shape = {...box, rx: cornerOf(style, box)}
  const fill = painted("fill", style.backgroundColor)
  if (fill.fill !== "none") svgNode(group, "rect", {...shape, ...fill})
  if (style.backgroundImage.includes("gradient")) {
    svgNode(group, "rect", {...shape, fill: gradientFill(group, style.backgroundImage)})
  }
  traceBorders(group, style, box)
  if (!group.children.length) group.remove()
}

/**
 * One <text> for each line that the browser broke it into.
 * @param {Element} parent
 * @param {Text} node
 * @param {CSSStyleDeclaration} style
 */
function traceText(parent, node, style) {
  /** @type {{left: number, bottom: number, words: string[]}[]} */
  const lines = []
  const range = new Range()
  for (const {0: word, index} of node.data.matchAll(/\S+/g)) {
    range.setStart(node, index)
    range.setEnd(node, index + word.length)
    const {left, bottom} = range.getBoundingClientRect()
    const line = lines.find((one) => Math.abs(one.bottom - bottom) < 3)
    if (line) Object.assign(line, {left: Math.min(line.left, left), words: [...line.words, word]})
    else lines.push({left, bottom, words: [word]})
  }
  const size = Number.parseFloat(style.fontSize)
  const look = {"font-size": size, "font-weight": style.fontWeight, ...painted("fill", style.color)}
  for (const {left, bottom, words} of lines) {
    const place = {x: left, y: bottom - 0.22 * size}
    svgNode(parent, "text", {...place, ...look}).textContent = words.join(" ")
  }
}

/**
 * Its paths are stretched by their numbers: few programs keep a stretched line's width.
 * @param {Element} parent
 * @param {SVGSVGElement} svg
 * @param {TracedBox} box
 */
function tracePaths(parent, svg, box) {
  const {width, height} = svg.viewBox.baseVal
  const frame = svgNode(parent, "svg", box)
  for (const path of svg.querySelectorAll("path")) {
    const style = getComputedStyle(path)
    const d = (path.getAttribute("d") ?? "").replace(
      /(-?[\d.]+) (-?[\d.]+)/g,
      (_, x, y) =>
        `${((x * box.width) / width).toFixed(1)} ${((y * box.height) / height).toFixed(1)}`,
    )
    const look = Object.fromEntries(PATH_STYLE.map((name) => [name, style.getPropertyValue(name)]))
    svgNode(frame, "path", {d, fill: "none", ...painted("stroke", style.stroke), ...look})
  }
}

/**
 * @param {Element} parent
 * @param {Element} node
 * @param {string} skipped A selector of what is left out.
 */
function traceElement(parent, node, skipped) {
  if (!node.checkVisibility() || node.matches(skipped)) return
  const style = getComputedStyle(node)
  const {x, y, width, height} = node.getBoundingClientRect()
  const shrink = Number.parseFloat(style.rotate) % 90 ? (1 - Math.SQRT1_2) * width : 0
  const box = {x: x + shrink / 2, y: y + shrink / 2, width: width - shrink, height: height - shrink}
  traceBox(parent, style, box)
  for (const pseudo of ["::before", "::after"]) {
    const extra = getComputedStyle(node, pseudo)
    if (extra.content === "none" || extra.position !== "absolute") continue
    const px = (/** @type {string} */ name) => Number.parseFloat(extra.getPropertyValue(name)) || 0
    const [left, top] = [px("left"), px("top")]
    const size = {width: width - left - px("right"), height: height - top - px("bottom")}
    if (!node.matches("summary > b")) traceBox(parent, extra, {x: x + left, y: y + top, ...size})
  }
  if (node instanceof SVGSVGElement) return tracePaths(parent, node, box)
  for (const child of node.childNodes) {
    if (child instanceof Text) traceText(parent, child, style)
    else if (child instanceof Element) traceElement(parent, child, skipped)
  }
}

/**
 * As it now lies on the page.
 * @param {Element} node
 * @param {string} skipped A selector of what is left out.
 */
export function traced(node, skipped = "button") {
  const {x, y, width, height} = node.getBoundingClientRect()
  const art = svgNode(null, "g", {transform: `translate(${-x} ${-y})`})
  traceElement(art, node, skipped)
  return {art, width, height}
}
