// A walk's blur and noise, step by step, as far as the player has come.
import {layer, themed} from "./chart.js"
import {pathUntil} from "./error-plane.js"

const LABEL_GAP = 17 // pixels
// Near an end of the axis the name hangs from that end, so a narrow frame does not cut it.
const NAME_PLACES = [
  {share: 0.2, at: 0, align: "left"},
  {share: 0.5, at: 0.5, align: "center"},
  {share: 0.8, at: 0.98, align: "right"},
]

/**
 * Which of the two makes most of the error.
 * @param {number} blur
 * @param {number} noise
 */
export function largerPart(blur, noise) {
  if (blur > 1.5 * noise) return "mostly blur"
  return noise > 1.5 * blur ? "mostly noise" : "blur and noise alike"
}

/**
 * Of some places just above and below a level, that which the curves keep farthest from.
 * @param {number[][]} curves
 * @param {number} level
 * @param {number} gap A line of text, on the log scale.
 */
function roomiest(curves, level, gap) {
  const last = curves[0].length - 1
  const places = NAME_PLACES.flatMap(({share, at, align}) =>
    [0.5, -0.5].map((side) => {
      const y = level * Math.exp(side * gap)
      const span = [Math.floor((share - 0.19) * last), Math.ceil((share + 0.19) * last) + 1]
      const near = curves.flatMap((sizes) => sizes.slice(...span))
      const room = Math.min(...near.map((size) => Math.abs(Math.log(size / y))))
      return {x: [at * last], y: [y], align, room}
    }),
  )
  return places.reduce((a, b) => (b.room > a.room ? b : a))
}

/**
 * For chart.js to draw, in a frame of `height` pixels.
 * @param {import("./error-plane.js").ErrorScene} scene
 * @param {number} t
 * @param {number} height
 */
export function splitPlot({split: {axis, blur, noise}, ideal}, t, height) {
  const [low, high] = axis.range
  const last = blur.sizes.length - 1
  const lines = [blur, noise].map(({sizes}) =>
    pathUntil(
      sizes.map((size, step) => [step, Math.log(Math.max(size, low))]),
      t,
    ),
  )
  const tips = lines.map((line) => line[line.length - 1][1])
  const gap = (LABEL_GAP / height) * Math.log(high / low)
  const apart = Math.max(gap, Math.abs(tips[0] - tips[1])) / 2
  const middle = Math.max((tips[0] + tips[1]) / 2, Math.log(low) + apart)
  const sides = tips[0] >= tips[1] ? [1, -1] : [-1, 1]
  const ink = themed("text-primary")
  /** @type {(line: [number, number][], style: object) => object} */
  const curve = (line, style) => {
    const data = {x: line.map(([x]) => x), y: line.map(([, y]) => Math.exp(y))}
    return layer("Line", data, {line_color: ink, line_width: 2.2, ...style}, true)
  }
  const every = [1, 2, 5, 10, 20, 50, 100, 1000].find((k) => last / k < 7) ?? last
  const ticks = Array.from({length: last / every + 1}, (_, i) => [i * every, `${i * every}`])
  const step = Math.ceil(t)
  const labels = {
    x: [t, t],
    y: sides.map((side) => Math.exp(middle + side * apart)),
    text: [`blur ${blur.texts[step]}`, `noise ${noise.texts[step]}`],
  }
  const level = ideal.error // near a truth of zero, it lies below the frame
  const {x, y, align} = roomiest([blur.sizes, noise.sizes], level, gap)
  return {
    title: "Blur and noise, step by step",
    margins: {min_border_right: 88},
    x: {label: "step", range: [-0.02 * last, 1.01 * last], ticks},
    y: axis,
    saved: {y: {...axis, label: "error at w"}},
    layers: {
      ideal: layer("HSpan", {y: [level]}, {line_color: ink, line_alpha: 0.4}),
      idealName: layer(
        "Text",
        {x, y, text: ["the ideal's error"]},
        {text_align: align, text_baseline: "middle"},
      ),
      blur: curve(lines[0], {}),
      noise: curve(lines[1], {line_dash: [2, 3]}),
      tips: layer(
        "Scatter",
        {x: [t, t], y: tips.map(Math.exp)},
        {size: 6, fill_color: ink, line_color: null},
        true,
      ),
      labels: layer(
        "Text",
        labels,
        {
          x_offset: 7,
          text_baseline: "middle",
          text_color: ink,
          background_fill_color: themed("background-paper"),
        },
        true,
      ),
    },
  }
}
