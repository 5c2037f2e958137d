// Draws the profiler's plots as SVG, for the app, the report and a saved picture.
// Places arrive as fractions of an axis. Names and levels are users' text: they go only into text nodes.
import {cut} from "./graphemes.js"

const GUTTER = 62, GAP = 14, NARROWEST = 185, LETTER = 6.4

function shape(parent, tag, attributes = {}, text = null) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag)
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value)
  if (text !== null) node.textContent = text
  parent?.append(node)
  return node
}

const crowded = ({levels, ticks}, width) =>
  levels && ticks.some(([, label]) => 1.2 * LETTER * label.length > width / ticks.length)

// Rows of equal length, as far as the count allows.
function arrange(count, width) {
  const rows = Math.ceil(count / Math.max(1, Math.floor((width - GUTTER) / NARROWEST)))
  const across = Math.ceil(count / rows)
  return {rows, across, width: Math.min(520, (width - GUTTER - GAP * (across - 1) - 4) / across)}
}

// The stretches [first, last, outside] of the grid. A step with one end outside the data is outside.
function stretches(outside) {
  const found = []
  for (let i = 0; i < outside.length - 1; i++) {
    const out = outside[i] || outside[i + 1]
    if (found.at(-1)?.[2] === out) found.at(-1)[1] = i + 1
    else found.push([i, i + 1, out])
  }
  return found
}

function drawPlot(svg, plot, axis, width, height, leading) {
  const slanted = crowded(plot, width)
  const floor = height - 44 + (plot.flat ? 24 : 0)
  const X = (x) => x * width, Y = (y) => floor * (1 - y)
  const ink = {fill: "currentColor", "font-size": 11.5}
  for (const [y, label] of axis.ticks) {
    shape(svg, "line", {x2: width, y1: Y(y), y2: Y(y), stroke: "currentColor", opacity: 0.13})
    if (leading) shape(svg, "text", {...ink, x: -5, y: Y(y) + 4, "text-anchor": "end"}, label)
  }
  if (leading) {
    const turn = `translate(${11 - GUTTER} ${floor / 2}) rotate(-90)`
    shape(svg, "text", {...ink, transform: turn, "text-anchor": "middle"}, cut(axis.name, Math.floor(height / LETTER) - 3))
  }
  shape(svg, "line", {x2: width, y1: floor, y2: floor, stroke: "currentColor", opacity: 0.5})
  for (const [x, label] of plot.ticks) {
    const half = label.length * LETTER / 2
    const place = slanted
      ? {transform: `translate(${X(x) + 4} ${floor + 10}) rotate(-38)`, "text-anchor": "end", "font-size": 10.5}
      : {x: Math.min(Math.max(X(x), half - 4), width + 4 - half), y: floor + 15, "text-anchor": "middle"}
    shape(svg, "line", {x1: X(x), x2: X(x), y1: floor, y2: floor + 3, stroke: "currentColor", opacity: 0.5})
    shape(shape(svg, "text", {...ink, ...place}, slanted ? cut(label, 9) : label), "title", {}, label)
  }

  const frame = shape(svg, "svg", {width, height: floor}) // clips what leaves the axes
  for (const [x, y, weight] of plot.nearby) {
    shape(frame, "circle", {cx: X(x), cy: Y(y), r: 2, fill: "currentColor", opacity: 0.06 + 0.4 * weight})
  }
  const pieces = plot.levels || plot.x.length === 1
    ? plot.x.map((x, i) => [[[x - 0.36 / plot.x.length, i], [x + 0.36 / plot.x.length, i]], plot.outside[i]])
    : stretches(plot.outside).map(([a, b, out]) => [plot.x.slice(a, b + 1).map((x, k) => [x, a + k]), out])
  for (const [places, outside] of pieces) {
    const along = (ys) => places.map(([x, i]) => `${X(x)},${Y(ys[i])}`)
    const piece = shape(frame, "g", {opacity: outside ? 0.4 : 1, fill: "none", stroke: plot.colour})
    if (plot.low) {
      const points = [...along(plot.low), ...along(plot.high).reverse()].join(" ")
      shape(piece, "polygon", {points, fill: plot.colour, "fill-opacity": 0.24, stroke: "none"})
    }
    shape(piece, "polyline", {points: along(plot.middle).join(" "), "stroke-width": outside ? 1.5 : 2.5})
    if (plot.mean) {
      const dashes = {stroke: "currentColor", "stroke-width": 1.5, "stroke-dasharray": "5 3"}
      shape(piece, "polyline", {points: along(plot.mean).join(" "), ...dashes})
    }
  }

  const marker = shape(svg, "g", {class: "marker", stroke: axis.colour, fill: axis.colour})
  shape(marker, "line", {y2: floor, "stroke-width": 1.8})
  shape(marker, "path", {d: "M-2 1v9l-5-4.5zM2 1v9l5-4.5z", class: "grip"})
  shape(marker, "circle", {cy: Y(Math.min(1, Math.max(0, axis.at))), r: 3.5})
  placeMarker(svg, plot.at, width)
}

function placeMarker(svg, at, width) {
  const marker = svg.querySelector(".marker")
  marker.setAttribute("visibility", at === null ? "hidden" : "visible")
  marker.setAttribute("transform", `translate(${(at ?? 0) * width} 0)`)
}

// Plots in one row share their floor, so all leave room for slanted labels if one needs it.
function levelled(plots, width) {
  const flat = !plots.some((plot) => crowded(plot, width))
  return plots.map((plot) => ({...plot, flat}))
}

// All the plots in one SVG, each under its name and value.
function drawSheet({plots, axis}, fullWidth, fullHeight = null) {
  const {rows, across, width} = arrange(plots.length, fullWidth), height = fullHeight ? Math.max(120, fullHeight / rows - 30) : rows > 1 ? 190 : 270
  const sheet = shape(null, "svg", {width: fullWidth, height: rows * (height + 30), "font-family": "system-ui, sans-serif"})
  levelled(plots, width).forEach((plot, i) => {
    const x = GUTTER + (i % across) * (width + GAP), y = 26 + Math.floor(i / across) * (height + 30)
    const cell = shape(sheet, "g", {transform: `translate(${x} ${y})`}), value = ` = ${cut(plot.brief, 12)}`
    const name = shape(cell, "text", {y: -9, fill: "currentColor", "font-size": 13})
    // Isolated, or a right-to-left name would swap places with its value.
    shape(name, "tspan", {"font-weight": 700}, `\u2068${cut(plot.name, Math.floor(width / 7.6) - value.length)}\u2069`)
    shape(name, "tspan", {}, value)
    drawPlot(cell, plot, axis, width, height, i % across === 0)
  })
  for (const grip of sheet.querySelectorAll(".grip")) grip.remove()
  return sheet
}

// What picture-finder.js asks of a figure.
const sheetPortrait = (drawing) => ({
  async draw(width, height) {
    const art = drawSheet(drawing, width, height)
    return {art, width, height: +art.getAttribute("height")}
  },
})

// On a page with no server.
function showSheet(parent, profiles) {
  const svg = parent.appendChild(drawSheet(profiles, 960))
  svg.setAttribute("viewBox", `0 0 960 ${svg.getAttribute("height")}`)
  parent.portrait = () => sheetPortrait(profiles)
}
