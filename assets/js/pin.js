// A pinned walk beside the one on screen: where its ghost lies, and what differs.

/**
 * @typedef {{low: number, high: number, log: boolean}} Span
 * @typedef {object} PinColumn
 * @property {string} name
 * @property {string} colour
 * @property {boolean} levels
 * @property {Span} span
 * @property {[number, string][]} stops
 * @property {ArrayLike<number>} x As fractions of the axis.
 * @property {(ArrayLike<number> | null)[]} estimates
 * @property {{word: string}} ending
 *
 * @typedef {object} PinScene
 * @property {{model: string, chosen: Record<string, string>, w: [string, string][]}} settings
 * @property {boolean} [ofMean] Whether it estimates the mean of y, or else its density.
 * @property {PinColumn[]} columns
 * @property {{text: string}[]} steps
 * @property {{h: ArrayLike<number>[], unit: ArrayLike<number>}} path
 */

const AXIS_MARGIN = 0.03 // as in dashboards/views/axis.py

/**
 * The place on the axis `to` of what lies at `fraction` of the axis `from`.
 * @param {number} fraction
 * @param {Span} from
 * @param {Span} to
 */
export function onOtherAxis(fraction, from, to) {
  const share = (fraction - AXIS_MARGIN) / (1 - 2 * AXIS_MARGIN)
  const value = from.log
    ? from.low * (from.high / from.low) ** share
    : from.low + share * (from.high - from.low)
  const along = to.log
    ? Math.log(value / to.low) / Math.log(to.high / to.low)
    : (value - to.low) / (to.high - to.low)
  return AXIS_MARGIN + (1 - 2 * AXIS_MARGIN) * along
}

/**
 * "name old → new" for what both lists name, and give different values.
 * @param {[string, string][]} before
 * @param {[string, string][]} after
 */
function changesBetween(before, after) {
  const old = new Map(before)
  return after
    .filter(([name, value]) => old.has(name) && old.get(name) !== value)
    .map(([name, value]) => `${name} ${old.get(name) || "missing"} → ${value || "missing"}`)
}

/**
 * @param {PinColumn} old
 * @param {PinColumn} column
 */
function ghostSlice(old, column) {
  const place = (/** @type {number} */ x, /** @type {number} */ i) =>
    column.levels
      ? (column.stops.find(([, level]) => level === old.stops[i]?.[1])?.[0] ?? Number.NaN)
      : onOtherAxis(x, old.span, column.span)
  return {x: Array.from(old.x, place), y: Array.from(old.estimates.at(-1) ?? [])}
}

/**
 * Columns are matched by name. Slices through another w, or anything of another model or quantity,
 * would only seem comparable, so they are left out.
 * @param {PinScene} pinned
 * @param {PinScene} scene
 */
export function ghostOf(pinned, scene) {
  if (pinned.settings.model !== scene.settings.model) return null
  if (pinned.ofMean !== scene.ofMean) return null
  const sameW = !changesBetween(pinned.settings.w, scene.settings.w).length
  return scene.columns.map((column, j) => {
    const i = pinned.columns.findIndex(({name}) => name === column.name)
    if (i < 0) return null
    const old = pinned.columns[i]
    return {
      h: pinned.path.h.map((row) => (row[i] * pinned.path.unit[i]) / scene.path.unit[j]),
      slice: sameW && old.levels === column.levels ? ghostSlice(old, column) : null,
    }
  })
}

/**
 * @param {PinScene} pinned
 * @param {PinScene} scene
 */
export function differences(pinned, scene) {
  const [old, now] = [pinned.settings, scene.settings]
  if (old.model !== now.model) return "It is of other data, and shows again when you go back."
  if (pinned.ofMean !== scene.ofMean)
    return `It is of the ${pinned.ofMean ? "mean" : "density"}, and shows again when you go back.`
  const moves = changesBetween(old.w, now.w)
  const settings = changesBetween(Object.entries(old.chosen), Object.entries(now.chosen))
  if (moves.length) {
    const some = moves.length > 3 ? `${moves.length} coordinates` : moves.join(", ")
    settings.push(`w: ${some} (so its slices are hidden)`)
  }
  const [before, after] = [pinned, scene].map(({steps}) => steps.at(-1)?.text)
  if (!settings.length && before === after) return "Now change the tuning, sample or estimator."
  /** @type {(one: PinScene) => [string, string][]} */
  const endings = ({columns}) => columns.map(({name, ending}) => [name, ending.word])
  return [
    settings.join(", "),
    before === after ? "the same estimate" : `estimate ${before} → ${after}`,
    changesBetween(endings(pinned), endings(scene)).join(", ") || "the same endings",
  ]
    .filter(Boolean)
    .join("; ")
    .concat(".")
}
