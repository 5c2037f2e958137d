import assert from "node:assert/strict"
import {test} from "node:test"
import {pathUntil} from "../../assets/js/error-plane.js"
import {boxAround, boxesBeside, LabelRoom, sharedArea} from "../../assets/js/label-places.js"

const FRAME = {left: 0, top: 0, width: 300, height: 200}

test("labels of one point in a corner stay inside, and off each other and the point", () => {
  const room = new LabelRoom(FRAME)
  room.keepClear([295, 5], 16)
  const boxes = [0, 1, 2].map(() => room.take(boxesBeside([295, 5], 90, 16)))
  boxes.forEach((box, i) => {
    assert.ok(Math.abs(sharedArea(box, FRAME) - 90 * 16) < 0.01)
    for (const other of [boxAround([295, 5], 16), ...boxes.slice(0, i)]) {
      assert.ok(sharedArea(box, other) < 0.01)
    }
  })
})

test("with no room, only a label that is needed is placed", () => {
  const room = new LabelRoom(FRAME)
  room.keepClear([150, 100], 400)
  assert.equal(room.take(boxesBeside([150, 100], 40, 10)), null)
  assert.equal(room.take(boxesBeside([150, 100], 40, 10), true).width, 40)
})

test("between two steps a path ends part of the way", () => {
  const path = [
    [0, 0],
    [0, 4],
    [8, 4],
  ]
  assert.deepEqual(pathUntil(path, 1.25), [
    [0, 0],
    [0, 4],
    [2, 4],
  ])
  assert.deepEqual(pathUntil(path, 0), [[0, 0]])
  assert.deepEqual(pathUntil(path, 2), path)
})
