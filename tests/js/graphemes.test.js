import assert from "node:assert/strict"
import {test} from "node:test"
import {cut, fileStem, fitForXml} from "../../assets/js/graphemes.js"

test("a cut keeps each character whole", () => {
  for (const one of ["a", "😀", "👩‍👩‍👧", "🇫🇷", "👍🏽", "e\u0301"]) {
    for (let most = 2; most < 6; most++) {
      assert.equal(cut(one.repeat(6), most), `${one.repeat(most - 1)}…`)
    }
    assert.equal(cut(one.repeat(6), 6), one.repeat(6))
    assert.equal(cut(one.repeat(6), -3), `${one}…`)
  }
})

test("a file's name keeps whole letters, and is never empty", () => {
  assert.equal(fileStem("The walk: x/1 "), "the-walk-x-1")
  assert.equal(fileStem(`a${"𠮷".repeat(70)}`), `a${"𠮷".repeat(59)}`)
  assert.equal(fileStem("❤️ ?"), "figure")
})

test("only what XML forbids is replaced", () => {
  assert.equal(fitForXml("a\u000b\ud83d 😀é\n"), "a\ufffd\ufffd 😀é\n")
})
