// The error over two bandwidths as SVG, with a walk across it. The ground, the paths and the marks
// are in the page's own ink, so that only columns have colours. Its data is made in
// dashboards/views/error/scene.py, where a place is a pair of fractions of the two axes.
import {boxAround, boxesBeside, LabelRoom} from "./label-places.js"
import {scratchPen, svgNode} from "./svg.js"

/**
 * @typedef {import("./label-places.js").Point} Point
 * @typedef {import("./label-places.js").Box} Box
 * @typedef {object} Ground
 * @property {{text: string, rings: ArrayLike<number>[], spots: Point[]}[]} bands Lowest first.
 * @property {ArrayLike<number>[]} noisy The outline of where noise is larger than blur.
 * @property {Point[]} noiseSpots
 * @property {Point[]} blurSpots
 * @property {Point[]} calmSpots
 * @property {ArrayLike<number>[]} valley
 * @property {Point[]} valleySpots
 *
 * @typedef {{key: string, name: string, places: Point[], text: string, shown: boolean}} Rival
 * @typedef {{sizes: number[], texts: string[]}} BySteps
 * @typedef {object} ErrorScene
 * @property {Ground} ground
 * @property {{name: string, ticks: [number, string][], range: Point, cap: number}[]} axes
 * @property {Record<string, string>} colours
 * @property {string} held
 * @property {{at: Point, error: number, text: string}} ideal
 * @property {object} walk
 * @property {string} walk.name
 * @property {Point[]} walk.places
 * @property {string[]} walk.remarks Per step, what the bandwidths off the plane do, if much.
 * @property {{side: number, step: number, at: number, text: string, wider: boolean}[]} walk.turns
 * @property {{first: number, last: number, text: string}[]} walk.stretches
 * @property {{axis: {range: Point}, blur: BySteps, noise: BySteps, error: BySteps}} split
 * @property {Rival[]} rivals
 * @property {{title: string, first: number, last: number, text: string}[]} chapters
 * @property {{heading: string, sentence: string, reasons: string[]}} verdict
 * @property {string} effort
 * @property {Point[]} [pinned] The path of a pinned walk.
 *
 * @typedef {{ink: string, paper: string, size: number, font: string}} PlaneLook
 * @typedef {{text: string, step?: number, bold?: boolean}} LabelLine Shown from its `step` on.
 */

const STAR = "M0-10 2.7-3.7 9.5-3.1 4.4 1.4 5.9 8.1 0 4.6-5.9 8.1-4.4 1.4-9.5-3.1-2.7-3.7Z"
const ARROWHEAD = "M-4.5-5 5 0-4.5 5Z"
const DEEPEST_SHADE = 0.42
/** @type {Record<string, {dash: string, mark: string}>} */
const RIVAL_LOOKS = {
  direct: {dash: "8 4", mark: "M-6-4.5H6L0 6Z"},
  reverse: {dash: "2 4", mark: "M-6 4.5H6L0-6Z"},
  revdir: {dash: "10 3 2 3", mark: "M-5-5H5V5H-5Z"},
  single: {dash: "", mark: "M0-7 7 0 0 7-7 0Z"},
}

/** @param {Point[]} points */
const lineThrough = (points) => points.map(([x, y], i) => `${i ? "L" : "M"}${x} ${y}`).join("")

/**
 * A text in pieces, with the colour of each that is a column's name.
 * @param {string} text
 * @param {Record<string, string>} colours
 * @returns {[string, string | null][]}
 */
export function colouredPieces(text, colours) {
  return text
    .split(/(\b[a-z]\d*\b)/)
    .map((piece) => [piece, Object.hasOwn(colours, piece) ? colours[piece] : null])
}

/**
 * The part of a path that is walked by the moment `t`, which between two steps is fractional.
 * @param {Point[]} path
 * @param {number} t
 * @returns {Point[]}
 */
export function pathUntil(path, t) {
  const [from, to, part] = [path[Math.floor(t)], path[Math.ceil(t)], t % 1]
  return [
    ...path.slice(0, Math.ceil(t)),
    [from[0] + part * (to[0] - from[0]), from[1] + part * (to[1] - from[1])],
  ]
}

// All is laid out once, as at the walk's end. A moment then only reveals, so no label ever moves.
export class ErrorPlane {
  /**
   * @param {ErrorScene} scene
   * @param {number} width
   * @param {number} height
   * @param {PlaneLook} look
   */
  constructor(scene, width, height, look) {
    this.scene = scene
    this.look = look
    const [left, below] = [4.2 * look.size, 3.1 * look.size]
    this.frame = {left, top: 2, width: width - left - 2, height: height - below - 2}
    this.room = new LabelRoom(this.frame)
    /** @type {[Element, (t: number) => boolean][]} What comes and goes, and when it shows. */
    this.timed = []
    this.pen = scratchPen()
    this.el = svgNode(null, "svg", {width, height, "font-family": look.font, fill: look.ink})
    this.el.setAttribute("font-size", `${look.size}`)
    // An inner <svg> clips to its own box.
    const box = {x: left, y: 2, width: this.frame.width, height: this.frame.height}
    this.inside = svgNode(this.el, "svg", {...box, viewBox: Object.values(box).join(" ")})
    this.path = scene.walk.places.map((place) => this.pixel(place))
    this.rivals = scene.rivals.filter(({shown}) => shown)

    this.drawGround()
    this.drawAxes()
    const pinned = lineThrough((scene.pinned ?? []).map((place) => this.pixel(place)))
    this.stroke(pinned, {
      class: "ghost",
      "stroke-width": 9,
      "stroke-linecap": "round",
      opacity: 0.25,
    })
    for (const rival of this.rivals) this.drawRival(rival)
    this.guides = [0, 1].map((side) =>
      this.stroke("", {stroke: this.colourOf(side), "stroke-dasharray": "2 3", opacity: 0.9}),
    )
    this.trail = [
      this.stroke("", {stroke: look.paper, "stroke-width": 6, opacity: 0.7}),
      this.stroke("", {"stroke-width": 2.5, class: "trail"}),
    ]
    this.drawSteps()
    this.mark(STAR, this.pixel(scene.ideal.at), {class: "ideal", fill: look.paper}, 1.25)
    this.walker = svgNode(this.inside, "circle", {class: "walker", r: 6.5, stroke: look.paper})
    this.walker.setAttribute("stroke-width", "2")
    this.labelMarks()
    this.remark()
    this.labelGround()
  }

  /** @param {number} t */
  show(t) {
    const walked = pathUntil(this.path, t)
    const [x, y] = walked[walked.length - 1]
    for (const line of this.trail) line.setAttribute("d", lineThrough(walked))
    this.guides[0].setAttribute("d", `M${x} ${y}V${this.frame.top + this.frame.height}`)
    this.guides[1].setAttribute("d", `M${x} ${y}H${this.frame.left}`)
    this.walker.setAttribute("cx", `${x}`)
    this.walker.setAttribute("cy", `${y}`)
    for (const [node, shows] of this.timed) {
      node.setAttribute("display", shows(t) ? "inline" : "none")
    }
  }

  /**
   * @param {Point} place
   * @returns {Point}
   */
  pixel([across, up]) {
    const {left, top, width, height} = this.frame
    return [+(left + across * width).toFixed(1), +(top + (1 - up) * height).toFixed(1)]
  }

  /** @param {ArrayLike<number>[]} lines Each as x, y, x, y and so on. */
  outline(lines) {
    const points = (/** @type {ArrayLike<number>} */ flat) =>
      Array.from({length: flat.length / 2}, (_, i) => this.pixel([flat[2 * i], flat[2 * i + 1]]))
    return lines.map((flat) => lineThrough(points(flat))).join("")
  }

  /** @param {number} side */
  colourOf(side) {
    return this.scene.colours[this.scene.axes[side].name]
  }

  /**
   * @param {string} d
   * @param {Record<string, string | number>} more
   * @returns {SVGElement}
   */
  stroke(d, more = {}) {
    const line = {d, fill: "none", stroke: this.look.ink, "stroke-linejoin": "round"}
    return svgNode(this.inside, "path", {...line, "fill-rule": "evenodd", ...more})
  }

  /**
   * @param {string} d
   * @param {Point} at
   * @param {Record<string, string | number>} more
   */
  mark(d, at, more, scale = 1) {
    this.room.keepClear(at, 16 * scale)
    const transform = `translate(${at}) scale(${scale})`
    return this.stroke(d, {transform, "stroke-width": 1.6, ...more})
  }

  /**
   * @param {Element} node
   * @param {number} step
   */
  from(node, step) {
    this.timed.push([node, (t) => t >= step])
  }

  drawGround() {
    const {bands, noisy, valley} = this.scene.ground
    // Each band lies on the last, so the shade deepens with the error.
    const shade = 1 - (1 - DEEPEST_SHADE) ** (1 / Math.max(bands.length, 6))
    for (const {rings} of bands) {
      const band = {class: "band", fill: "#808080", "fill-opacity": 1.5 * shade}
      this.stroke(this.outline(rings), {...band, "stroke-opacity": 0.2, "stroke-width": 0.8})
    }
    const tile = {id: "grain", width: 7, height: 7, patternUnits: "userSpaceOnUse"}
    const grain = svgNode(this.el, "pattern", {...tile, patternTransform: "rotate(45)"})
    svgNode(grain, "circle", {cx: 3, cy: 3, r: 0.8, opacity: 0.33})
    this.stroke(this.outline(noisy), {class: "noisy", fill: "url(#grain)", stroke: "none"})
    this.stroke(this.outline(valley), {class: "valley", "stroke-dasharray": "1 3", opacity: 0.7})
  }

  drawAxes() {
    const {left, top, width, height} = this.frame
    const {ink, size} = this.look
    const bottom = top + height
    const rule = (/** @type {string} */ d) =>
      svgNode(this.el, "path", {d, stroke: ink, fill: "none", opacity: 0.45})
    rule(`M${left} ${top}h${width}v${height}H${left}Z`)
    const [across, up] = this.scene.axes
    for (const [at, text] of across.ticks) {
      const [x] = this.pixel([at, 0])
      rule(`M${x} ${bottom}v4`)
      this.write(text, [x, bottom + size], {"text-anchor": "middle", opacity: 0.75})
    }
    for (const [at, text] of up.ticks) {
      const [, y] = this.pixel([0, at])
      rule(`M${left} ${y}h-4`)
      this.write(text, [left - 6, y], {"text-anchor": "end", opacity: 0.75})
    }
    const title = {"text-anchor": "middle", "font-size": 1.08 * size, class: "axis-title"}
    /** @type {(name: string, room: number) => string} */
    const words = (name, room) =>
      room > 17 * size ? `← narrower   bandwidth of ${name}   wider →` : `bandwidth of ${name}`
    this.write(words(across.name, width), [left + width / 2, bottom + 2.4 * size], title)
    this.write(words(up.name, height), [-top - height / 2, 0.7 * size], {
      ...title,
      transform: "rotate(-90)",
    })
    const [x, y] = this.pixel([across.cap, up.cap])
    this.stroke(`M${left} ${y}H${x}V${bottom}`, {opacity: 0.45})
    const beyond = `M${left} ${y}H${x}V${bottom}H${left + width}V${top}H${left}Z`
    this.stroke(beyond, {fill: this.look.paper, stroke: "none", opacity: 0.55})
  }

  /** @param {Rival} rival */
  drawRival({key, places}) {
    const {dash, mark} = RIVAL_LOOKS[key]
    const path = places.map((place) => this.pixel(place))
    this.room.keepLineClear(path)
    this.stroke(lineThrough(path), {"stroke-width": 1.7, "stroke-dasharray": dash, opacity: 0.8})
    this.mark(mark, path[path.length - 1], {fill: this.look.paper, "data-rival": key}, 1.15)
  }

  // An arrowhead on each straight part, a dot at each step, and a bar where a column was halted.
  drawSteps() {
    const {path, look, scene} = this
    this.room.keepLineClear(path)
    path.forEach(([cx, cy], step) => {
      this.from(svgNode(this.inside, "circle", {cx, cy, r: 2.8}), step)
    })
    for (const {first, last} of scene.walk.stretches) {
      const step = Math.ceil((first + last) / 2)
      const [[fromX, fromY], [x, y]] = [path[step - 1], path[step]]
      const angle = (Math.atan2(y - fromY, x - fromX) * 180) / Math.PI
      const transform = `translate(${(x + fromX) / 2} ${(y + fromY) / 2}) rotate(${angle})`
      this.from(svgNode(this.inside, "path", {d: ARROWHEAD, transform}), step - 0.5)
    }
    this.mark("M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0", path[0], {fill: look.paper, "stroke-width": 2})
    for (const {side, step, at, wider} of scene.walk.turns) {
      const ahead = wider ? 10 : -10
      const bar = side ? `M-8 ${-ahead}h16` : `M${ahead} -8v16`
      const drawn = this.mark(bar, path[at], {stroke: this.colourOf(side), "stroke-width": 3.5})
      this.room.keepClear(path[at], 22)
      this.from(drawn, step)
    }
  }

  labelMarks() {
    const {path, scene} = this
    const last = path.length - 1
    /** @type {(LabelLine & {at: Point})[]} */
    const lines = [
      {at: path[0], text: "start"},
      ...scene.walk.turns
        .toSorted((a, b) => a.step - b.step)
        .map(({step, at, text}) => ({at: path[at], text, step})),
      {
        at: path[last],
        text: `${scene.walk.name} ends: error ${scene.split.error.texts[last]}`,
        step: last,
        bold: true,
      },
    ]
    this.label(this.pixel(scene.ideal.at), [{text: `ideal: error ${scene.ideal.text}`, bold: true}])
    for (const spot of new Set(lines.map(({at}) => `${at}`).reverse())) {
      const here = lines.filter(({at}) => `${at}` === spot)
      this.label(here[0].at, here)
    }
    for (const {name, places, text} of this.rivals) {
      this.label(this.pixel(places[places.length - 1]), [{text: `${name}: error ${text}`}])
    }
    for (const {first, last, text} of scene.walk.stretches) {
      const middles = [0.5, 0.3, 0.7].map(
        (part) => pathUntil(path, first - 1 + part * (last - first + 1)).at(-1) ?? path[last],
      )
      const boxes = middles.flatMap((at) => boxesBeside(at, ...this.measure([{text}]), 11))
      const box = last > first && this.room.take(boxes)
      if (box) this.writeIn(box, [{text, step: first}], {"font-style": "italic"})
    }
  }

  // In one free corner, so that it does not jump about.
  remark() {
    const lead = {text: "Bandwidths off this plane"}
    const remarks = this.scene.walk.remarks.flatMap((text, step) => (text ? [{text, step}] : []))
    if (!remarks.length) return
    const width = this.measure([lead, ...remarks])[0]
    const height = this.measure([lead, lead])[1]
    const {left, top, width: across, height: down} = this.frame
    const corners = [top + down - height - 4, top + 4].flatMap((y) =>
      [left + across - width - 4, left + 4].map((x) => ({left: x, top: y, width, height})),
    )
    const box = /** @type {Box} */ (this.room.take(corners, true))
    for (const {text, step} of remarks) {
      const group = svgNode(this.el, "g", {class: "remark"})
      group.append(...this.writeIn(box, [lead, {text}], {}, true))
      this.timed.push([group, (t) => Math.ceil(t) === step])
    }
  }

  labelGround() {
    const {ground, axes} = this.scene
    /** @type {(text: string, spots: Point[], style: Record<string, string | number>) => Box | null} */
    const upon = (text, spots, style) => {
      const [width, height] = this.measure([{text}])
      const box = this.room.take(spots.map((spot) => boxAround(this.pixel(spot), width, height)))
      if (box) this.writeIn(box, [{text}], style)
      return box
    }
    if (ground.valleySpots.length) {
      const middle = ground.valleySpots[ground.valleySpots.length >> 1]
      this.label(this.pixel(middle), [{text: "valley: biases cancel"}], true)
    }
    const region = {
      "font-weight": 700,
      "font-size": 1.12 * this.look.size,
      opacity: 0.62,
      class: "region",
    }
    upon("mostly noise", ground.noiseSpots, region)
    upon("next to no error", ground.calmSpots, region)
    upon("mostly blur", ground.blurSpots, region)
    const beyond = axes.map(({cap}) => (1 + cap) / 2)
    const shares = [0.08, 0.3, 0.5, 0.7, 0.9]
    upon(
      "cap",
      shares.flatMap(
        (share) =>
          /** @type {Point[]} */ ([
            [share, beyond[1]],
            [beyond[0], share],
          ]),
      ),
      {opacity: 0.75},
    )
    // Each contour is named as near as can be to the last, so that the names read as one scale.
    let before = this.pixel([this.scene.ideal.at[0], 0])
    for (const {text, spots} of ground.bands) {
      const away = (/** @type {Point} */ spot) => {
        const [x, y] = this.pixel(spot)
        return Math.hypot(x - before[0], y - before[1])
      }
      const small = {opacity: 0.75, "font-size": 0.88 * this.look.size}
      const box = upon(
        text,
        spots.toSorted((a, b) => away(a) - away(b)),
        small,
      )
      if (box) before = [box.left + box.width / 2, box.top + box.height / 2]
    }
  }

  /**
   * Beside a point, with a thread to it if it had to stand apart.
   * @param {Point} at
   * @param {LabelLine[]} lines
   */
  label(at, lines, threaded = false) {
    const box = /** @type {Box} */ (this.room.take(boxesBeside(at, ...this.measure(lines)), true))
    const x = Math.max(box.left, Math.min(at[0], box.left + box.width))
    const y = Math.max(box.top, Math.min(at[1], box.top + box.height))
    const gap = Math.hypot(x - at[0], y - at[1])
    if (gap > 16 || threaded) {
      const skipped = threaded ? 0 : 8 / gap
      const start = `${at[0] + skipped * (x - at[0])} ${at[1] + skipped * (y - at[1])}`
      const thread = this.stroke(`M${start}L${x} ${y}`, {opacity: 0.6})
      this.from(thread, Math.min(...lines.map(({step = 0}) => step)))
      this.room.keepLineClear([at, [x, y]])
    }
    this.writeIn(box, lines, {}, true)
  }

  /**
   * @param {LabelLine[]} lines
   * @returns {[number, number]}
   */
  measure(lines) {
    const {size, font} = this.look
    const widths = lines.map(({text, bold}) => {
      this.pen.font = `${bold ? 700 : 400} ${size}px ${font}`
      return this.pen.measureText(text).width
    })
    return [Math.max(...widths) + 10, 1.35 * size * lines.length]
  }

  /**
   * @param {Box} box
   * @param {LabelLine[]} lines
   * @param {Record<string, string | number>} style
   * @param {boolean} onPaper Whether it hides the ground behind it.
   */
  writeIn({left, top, width, height}, lines, style, onPaper = false) {
    const leading = height / lines.length
    return lines.map(({text, step = 0, bold}, i) => {
      const row = svgNode(this.el, "g", {class: "label"})
      const y = top + i * leading
      if (onPaper)
        svgNode(row, "rect", {
          x: left,
          y,
          width,
          height: leading,
          fill: this.look.paper,
          opacity: 0.85,
        })
      const look = {"text-anchor": "middle", "font-weight": bold ? 700 : 400, ...style}
      row.append(this.write(text, [left + width / 2, y + leading / 2], look))
      this.from(row, step)
      return row
    })
  }

  /**
   * @param {string} text
   * @param {Point} at
   * @param {Record<string, string | number>} style
   */
  write(text, [x, y], style) {
    const node = svgNode(this.el, "text", {x, y, dy: "0.35em", style: "white-space: pre", ...style})
    for (const [piece, colour] of colouredPieces(text, this.scene.colours)) {
      svgNode(node, "tspan", colour ? {fill: colour, "font-weight": 700} : {}).textContent = piece
    }
    return node
  }
}
