import assert from "node:assert/strict"
import {test} from "node:test"
import {rationed} from "../../assets/js/ration.js"

test("two minutes of dragging stay within Safari's limit, and end on the newest value", (t) => {
  t.mock.timers.enable({apis: ["setTimeout"]})
  const writes = []
  let now = 0
  let value = 0
  const ask = rationed(() => writes.push({now, value}))
  for (; now < 121_000; now += 20) {
    if (now < 120_000) {
      value += 1
      ask()
    }
    t.mock.timers.tick(20)
  }
  assert.deepEqual(writes[0], {now: 0, value: 1})
  assert.equal(writes.at(-1).value, value)
  for (const [i, write] of writes.entries()) {
    assert.ok(i < 99 || write.now - writes[i - 99].now > 30_000)
    assert.ok(i < 1 || write.now - writes[i - 1].now < 1000)
  }
})

test("a refused write is tried again until it is taken", (t) => {
  t.mock.timers.enable({apis: ["setTimeout"]})
  t.mock.method(console, "warn", () => {})
  let tries = 0
  rationed(() => {
    if (++tries < 3) throw new Error("refused")
  })()
  for (let i = 0; i < 100; i++) t.mock.timers.tick(100)
  assert.equal(tries, 3)
})
