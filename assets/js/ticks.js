// Boxes to tick, and the marks that they earn.
import {button, make} from "./dom.js"

export const FOR_PRACTICE = "For practice, not for an exam:"

/**
 * @param {string[]} options
 * @param {(ticked: string[]) => void} commit
 */
export function tickBoxes(options, commit) {
  const boxes = options.map((value) => make("input", {type: "checkbox", value}))
  const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value)
  return make(
    "div.ticks",
    {},
    ...boxes.map((box) => make("label", {}, box, box.value)),
    button("Commit", () => commit(ticked()), ".main"),
  )
}

/**
 * @param {string[]} options
 * @param {string[]} ticked
 * @param {string[]} right
 * @param {[string, string]} words What a right option is, and what another is.
 */
export function tickMarks(options, ticked, right, words) {
  /** @param {string} option */
  const agrees = (option) => ticked.includes(option) === right.includes(option)
  /** @param {string} option */
  const mark = (option) => {
    const fact = `${option}${words[right.includes(option) ? 0 : 1]}`
    const slip = ticked.includes(option) ? "you ticked it" : "you left it out"
    return agrees(option)
      ? make("span.good", {}, `✓ ${fact}`)
      : make("span.bad", {}, `✗ ${fact}, but ${slip}`)
  }
  const score = `${options.filter(agrees).length} of ${options.length} right.`
  return make("div.ticks", {role: "status"}, make("b", {}, score), ...options.map(mark))
}

/** @type {[string, string]} */
export const MATTERS = [" matters", " does not matter"]
