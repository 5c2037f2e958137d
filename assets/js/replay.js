// Draws a walk at any moment `t` (a step number, possibly fractional) into its Bokeh sources.
const LABEL_HEIGHT = 13  // pixels

// Bandwidths and ratios sit on log axes, so they move geometrically between steps.
function rowAt(rows, t) {
  const from = rows[Math.floor(t)], to = rows[Math.ceil(t)], part = t - Math.floor(t)
  return from.map((value, j) => value * (to[j] / value) ** part)
}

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

function drawPath(find, {path, colours}, t) {
  const {drawn, range: [low, high]} = path
  const now = rowAt(drawn, t), passed = drawn.slice(0, Math.ceil(t))
  const steps = [...passed.keys(), t]
  const frameHeight = Bokeh.index.find_one_by_id(path.figure)?.frame?.bbox?.height || 260
  const heights = now.map((h) => Math.log(h / low) / Math.log(high / low))
  const refused = path.refused.filter(([step]) => step <= t)
  const stopped = path.stopped.filter(([step]) => step <= t)
  find(path.sources.lines).data = {
    xs: now.map(() => steps),
    ys: now.map((h, j) => [...passed.map((row) => row[j]), h]),
    colour: colours,
  }
  find(path.sources.heads).data = {
    x: now.map(() => t),
    y: now,
    end: now.map(() => path.end),
    label_y: spreadOut(heights, LABEL_HEIGHT / frameHeight).map((y) => low * (high / low) ** y),
    label: path.labels[Math.ceil(t)],
    colour: colours,
  }
  find(path.sources.refusals).data = {
    x0: refused.map(([step]) => step - 1),
    y0: refused.map(([step, j]) => drawn[step - 1][j]),
    x: refused.map(([step]) => step),
    y: refused.map(([, , trial]) => trial),
    colour: refused.map(([, j]) => colours[j]),
  }
  find(path.sources.stops).data = {
    x: stopped.map(([step]) => step),
    y: stopped.map(([step, j]) => drawn[step][j]),
    colour: stopped.map(([, j]) => colours[j]),
  }
}

function drawEvidence(find, {evidence, colours}, t) {
  find(evidence.source).data = {
    y: [...colours.keys()],
    ratio: rowAt(evidence.ratios, t),
    colour: colours,
    alpha: evidence.tested[Math.ceil(t)].map((tested) => tested ? 0.9 : 0.25),
    label: evidence.labels[Math.ceil(t)],
  }
}

function drawWindows(find, {windows, path, profile}, t) {
  const now = rowAt(path.h, t)
  const perBandwidth = (profile.values.length - 1) / profile.reach
  windows.forEach((window, j) => {
    if (window.drawnAt === now[j]) return
    window.drawnAt = now[j]
    const weight = (offset) => profile.values[Math.round(Math.abs(offset) / now[j] * perBandwidth)] ?? 0
    find(window.source).data = {
      x: window.x,
      y: Array.from(window.offsets, (offset) => window.base + window.rise * weight(offset)),
    }
  })
}

function drawLandscape(find, {landscape}, t) {
  const made = landscape.tests.filter(([step]) => step <= t)
  find(landscape.source).data = {
    x: made.map(([, h]) => h),
    y: made.map(([, , evidence]) => evidence),
    size: made.map((_, i) => i === made.length - 1 ? 15 : 9),
    label: made.map(([step]) => `${step}`),
  }
}

// False if some plot has not reached the browser yet.
function drawReplay(doc, replay, t) {
  const find = (id) => doc.get_model_by_id(id)
  const parts = [replay.evidence, replay.landscape, ...replay.windows].filter(Boolean)
  if (![replay.path.figure, ...parts.map((part) => part.source)].every(find)) return false
  if (replay.landscape) drawLandscape(find, replay, t)
  drawPath(find, replay, t)
  drawEvidence(find, replay, t)
  drawWindows(find, replay, t)
  return true
}

