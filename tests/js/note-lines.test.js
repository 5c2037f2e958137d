import assert from "node:assert/strict"
import {test} from "node:test"
import {remarksOf} from "../../assets/js/note-lines.js"

test("alarms come first, and only columns of which the same is said share a line", () => {
  const right = {lead: "The walk was right to narrow it.", cause: "Edge", text: "It ends."}
  const notes = new Map([
    ["x1", right],
    ["x2", {width: "about right"}],
    ["x3", {...right, cause: "Sparse"}],
    ["x4", right],
    ["y", {lead: "Too wide.", spoils: true}],
  ])
  const lines = remarksOf(notes).map(({names}) => names)
  assert.deepEqual(lines, [["y"], ["x1", "x4"], ["x3"]])
})
