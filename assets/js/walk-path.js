// The bandwidths of a walk up to a moment `t`, each labelled at its tip.
// The columns have taken the hues, so a phase is a strength of grey.
const PHASES = {reverse: ["Reverse", 0.05], direct: ["Direct", 0.15]}
const IDEALS_ROOM = 22 // pixels after the last step, where the ideal bandwidths are marked

// Heights in 0..1, pushed at least `gap` apart while keeping their order.
function spreadOut(heights, gap) {
  const order = heights.map((_, j) => j).sort((a, b) => heights[a] - heights[b])
  const groups = []
  for (const j of order) {
    groups.push({members: [j], total: heights[j]})
    const bottom = ({members, total}) => {
      const length = gap * (members.length - 1)
      return Math.max(0, Math.min(total / members.length - length / 2, 1 - length))
    }
    while (groups.length > 1) {
      const [below, above] = groups.slice(-2)
      if (bottom(below) + gap * below.members.length <= bottom(above)) break
      below.members.push(...above.members)
      below.total += groups.pop().total
    }
    groups.at(-1).bottom = bottom(groups.at(-1))
  }
  const placed = []
  for (const group of groups) group.members.forEach((j, k) => { placed[j] = group.bottom + k * gap })
  return placed
}

// The stretches of steps in one phase, as far as the walk has come.
function phasesUntil(steps, t, lettersPerStep, top) {
  const spans = []
  steps.slice(0, Math.ceil(t) + 1).forEach(({phase}, i) => {
    if (!(phase in PHASES)) return
    if (steps[i - 1].phase === phase) spans.at(-1).end = Math.min(i, t)
    else spans.push({phase, start: i - 1, end: Math.min(i, t)})
  })
  const of = (value) => spans.map(value), x = of(({start}) => start)
  const name = ({phase, start, end}) => {
    const [word] = PHASES[phase], room = (end - start) * lettersPerStep
    return word.slice(0, room > word.length ? undefined : room > 1.4 ? 1 : 0)
  }
  return {
    phases: layer("VStrip", {x0: x, x1: of(({end}) => end), fill_alpha: of(({phase}) => PHASES[phase][1])}, {fill_color: INK, line_color: null}, true),
    names: layer("Text", {x, y: of(() => top), text: of(name)}, {x_offset: 3, y_offset: 2, text_baseline: "top"}, true),
  }
}

// The walks of other samples, each squeezed or drawn on to the length of this one.
function otherWalks({walks, column}, {path, columns}, length) {
  const apart = (k) => 1 + 0.06 * (k / walks.length - 0.5) // or equal walks would look like one
  const lines = walks.flatMap((walk, k) => walk.map((h, j) => ({...columns[j], h: [...h, h.at(-1)].map((one) => apart(k) * one / path.unit[j])})))
  return layer("MultiLine", {
    xs: lines.map(({h}) => h.map((_, t) => t === h.length - 1 ? length : t * Math.min(1, length / (h.length - 2 || 1)))),
    ys: lines.map(({h}) => h), line_color: lines.map(({colour}) => colour), line_alpha: lines.map(({name}) => name === column ? 0.22 : 0.07),
  }, {line_width: 1.5})
}

// The path's axis, widened to hold the `others`, and a line of text above the cap in `room` pixels.
function pathAxis({label, range: [bottom, top], ticks, sign, cap}, others, room) {
  const range = [Math.min(bottom, ...others.map((h) => h / 1.15)), Math.max(top, ...others.map((h) => h * 1.15))]
  const shown = [...range], text = Math.min(0.3, 1.1 * rem() / room)
  shown[1] = Math.max(range[1], cap * (cap / range[0]) ** (text / (1 - text)))
  const beyond = [-4, -3, -2, -1, 0, 1, 2].flatMap((power) => [1, 3].map((k) => k * 10 ** power))
    .filter((tick) => tick > range[0] && tick < range[1] && (tick < bottom || tick > top))
  return {label, range: shown, log: true, ticks: [...ticks, ...beyond.map((tick) => [tick, sign + digits(tick, 1)])].sort(([a], [b]) => a - b)}
}

// Where the labels cannot all stand, three or more columns of one bandwidth share one.
function tipLabels(texts, colours, heights, gap) {
  const own = texts.map((text, j) => ({text, colour: colours[j], height: heights[j], value: text.split(" ").at(-1)}))
  if (gap * (own.length - 1) <= 1) return own
  return [...new Set(own.map(({value}) => value))].flatMap((value) => {
    const alike = own.filter((one) => one.value === value)
    return alike.length < 3 ? alike : {text: `${alike.length} at ${value}`, colour: themed("text-secondary"), height: alike[alike.length >> 1].height}
  })
}

// `marks` holds the `ideals`, and whether they are `known` to be those of this walk.
function drawPath(chart, scene, t, why, ghost, marks) {
  const plot = (size) => pathPlot(size, scene, t, why, ghost, marks)
  const saved = {
    title: "The walk: each bandwidth, step by step",
    aside: Math.ceil(t) === scene.steps.length - 1 ? "" : `Up to step ${Math.ceil(t)}.`,
    legend: [
      ...scene.columns.map(({name, ending}, j) => ["lines", cut(name, 26) + (t === scene.steps.length - 1 ? `: ${ending.glyph} ${ending.word}` : ""), j]),
      ["reference", "automatic h₀"], ["refused", "a move undone"], ["ideals", "ideal bandwidth"], ["ghost", "pinned walk"], ["others", "other walks"],
    ],
    sized: (width, height) => plot({room: height - 2.6 * rem(), width, across: width - 10 * rem()}),
  }
  chart.draw({...plot({room: chart.room > 0 ? chart.room : 160, width: chart.el.clientWidth || 300, across: chart.view?.frame.bbox.width || 150}), saved})
}

// In pixels: `room` and `across` are the frame's height and width, and `width` is the plot's.
function pathPlot({room, width, across}, scene, t, why, ghost, marks) {
  const {path, columns, steps, last = steps.length - 1} = scene
  const ghosts = (ghost ?? []).flatMap((one, j) => one ? [{h: one.h, colour: columns[j].colour}] : [])
  const letter = 0.43 * rem()
  // An ideal often lies a little below the walk, and should find its room there when it comes.
  const y = pathAxis(path, [...ghosts.flatMap(({h}) => h), ...marks ? [path.range[0] / 1.1, ...marks.ideals] : []], room)
  const [low, high] = y.range, count = columns.length, colours = columns.map(({colour}) => colour)
  // Equal bandwidths would hide each other, so each line is drawn a hair apart.
  const nudge = (h, j) => h * (high / low) ** (((count - 1) / 2 - j) * Math.min(0.009, 2.8 / room, 0.04 / count))
  const now = Array.from(blend(path.h, t, true), nudge), passed = path.h.slice(0, Math.ceil(t))
  const heights = now.map((h) => Math.log(h / low) / Math.log(high / low))
  const gap = 1.95 * letter / room
  const ended = Math.ceil(t) === steps.length - 1
  const labels = tipLabels(path.labels[Math.ceil(t)].map((text, j) => ended ? `${columns[j].ending.glyph} ${text}` : text), colours, heights, gap)
  const refused = path.refused.filter(([step]) => step <= t), tips = now.map(() => t)
  const length = Math.max(last, 1, ...ghosts.map(({h}) => h.length - 1)), every = [1, 2, 5, 10, 20, 50, 100, 1000].find((k) => length / k < 7)
  const gutter = marks ? IDEALS_ROOM * length / Math.max(100, width - 10 * rem()) : 0
  const ideals = marks?.known ? marks.ideals.map(nudge) : [], reached = t === last ? ideals : []
  const right = 1.01 * length + 1.3 * gutter, past = gutter * Math.max(0, t - last + 1)
  return {
    title: "The bandwidths, step by step",
    margins: {min_border_right: Math.ceil(letter * (Math.max(...columns.map(({name}) => Math.min(12, name.length))) + 9.5))},
    x: {label: "step", range: [-0.03 * length, right], ticks: Array.from({length: length / every + 1}, (_, i) => [i * every, `${i * every}`])},
    y,
    layers: {
      cap: layer("HSpan", {y: [path.cap]}, {line_color: INK}),
      capName: layer("Text", {x: [length], y: [path.cap], text: ["cap"]}, {x_offset: -6, y_offset: -1, text_align: "right"}),
      reference: layer("Line", {x: [-0.03 * length, 1.01 * length], y: [path.reference, path.reference]}, {line_color: INK, line_width: 2, line_dash: [2, 4]}),
      others: scene.landscape && otherWalks(why ?? {walks: []}, scene, Math.max(last, 1)),
      ghost: ghosts.length && layer("MultiLine", {
        xs: ghosts.map(({h}) => [...h.keys()]), ys: ghosts.map(({h}) => h), line_color: ghosts.map(({colour}) => colour),
      }, {line_width: 6, line_alpha: 0.25}),
      ...phasesUntil(steps, t, across / length / letter, high),
      lines: layer("MultiLine", {
        xs: now.map(() => [...passed.keys(), t]),
        ys: now.map((h, j) => [...passed.map((row) => nudge(row[j], j)), h]),
        line_color: colours,
      }, {line_width: 2.5}, true),
      refused: layer("Scatter", {
        x: refused.map(([step]) => step), y: refused.map(([, j, h]) => nudge(h, j)), line_color: refused.map(([, j]) => colours[j]),
      }, {marker: "x", size: 8, line_width: 2}, true),
      gaps: marks && layer("Segment", {
        x0: reached.map(() => last), y0: reached.map((_, j) => now[j]), x1: reached.map(() => last + gutter), y1: reached, line_color: reached.map((_, j) => colours[j]),
      }, {line_width: 1.2, line_dash: [2, 2]}, true),
      ideals: marks && layer("Scatter", {x: ideals.map(() => last + gutter), y: ideals, line_color: ideals.map((_, j) => colours[j])},
        {marker: "star", size: 15, line_width: 1.6, fill_color: themed("background-paper")}, true),
      tips: layer("Scatter", {x: tips, y: now, fill_color: colours}, {size: 7, line_color: null}, true),
      labels: layer("Text", {
        x: labels.map(() => t + past), y: spreadOut(labels.map(({height}) => height), gap).map((y) => low * (high / low) ** (0.03 + 0.94 * y)),
        text: labels.map(({text}) => text), text_color: labels.map(({colour}) => colour),
      }, {x_offset: 9, text_baseline: "middle", text_font_style: "bold"}, true),
    },
  }
}
