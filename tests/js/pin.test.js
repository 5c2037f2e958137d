import assert from "node:assert/strict"
import {test} from "node:test"
import {differences, ghostOf, onOtherAxis} from "../../assets/js/pin.js"

const scene = ({
  model = "b",
  a = "1",
  w = "0",
  unit = 1,
  word = "narrowed",
  text = "0.5",
} = {}) => ({
  settings: {model, chosen: {a}, w: [["x1", w]]},
  columns: [{name: "x1", span: {low: 0, high: 1}, x: [0.5], estimates: [[2]], ending: {word}}],
  steps: [{text}],
  path: {h: [[1], [0.5]], unit: [unit]},
})

test("a value keeps its place when the axis changes", () => {
  const [linear, log] = [false, true].map((log) => ({low: 1, high: 100, log}))
  assert.ok(Math.abs(onOtherAxis(0.5, log, linear) - (0.03 + (0.94 * 9) / 99)) < 1e-12)
  assert.ok(Math.abs(onOtherAxis(0.97, {low: 0, high: 10}, log) - 0.5) < 1e-12)
})

test("a ghost follows the path's unit, and leaves out what cannot be compared", () => {
  assert.deepEqual(ghostOf(scene(), scene({unit: 2}))[0].h, [0.5, 0.25])
  assert.deepEqual(ghostOf(scene(), scene())[0].slice.y, [2])
  assert.equal(ghostOf(scene(), scene({w: "1"}))[0].slice, null)
  assert.equal(ghostOf(scene(), scene({model: "c"})), null)
})

test("a mean and a density are not compared", () => {
  const mean = {...scene(), ofMean: true}
  assert.equal(ghostOf(mean, scene()), null)
  assert.equal(differences(mean, scene()), "It is of the mean, and shows again when you go back.")
})

test("one line names the settings, the estimate and the endings", () => {
  const line = differences(scene(), scene({a: "2", word: "resisted", text: "0.4"}))
  assert.equal(line, "a 1 → 2; estimate 0.5 → 0.4; x1 narrowed → resisted.")
})
