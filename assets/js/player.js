// The transport controls. `draw(t)` shows a moment, which between two steps is fractional.
import {watched} from "./failures.js"

const STEP_MS = 1400     // at speed 1
const MOVING_SHARE = 0.5 // of a step; the rest is for reading the sentence
const ICONS = {
  first: ["First step", "M6 6h2v12H6zm12 0v12l-9-6z"],
  back: ["Previous step", "M15.5 6 14 4.5 6.5 12l7.5 7.5 1.5-1.5-6-6z"],
  play: ["Play", "M8 5v14l11-7z"],
  pause: ["Pause", "M7 5h4v14H7zm6 0h4v14h-4z"],
  forward: ["Next step", "M8.5 6 10 4.5l7.5 7.5-7.5 7.5L8.5 18l6-6z"],
  last: ["Last step", "M16 6h2v12h-2zM6 6v12l9-6z"],
}
const KEYS = {" ": "play", ArrowLeft: "back", ArrowRight: "forward", Home: "first", End: "last"}
const CLICKER_KEYS = {PageUp: "back", PageDown: "onward"} // while presenting; otherwise they scroll

function setIcon(node, name) {
  node.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[name][1]}"/></svg>`
  node.title = node.ariaLabel = ICONS[name][0]
  return node
}

class Player {
  // `rested(step)` hears where it comes to rest: null at the end.
  constructor(draw, rested = () => {}) {
    Object.assign(this, {draw, rested, moment: 0, first: 0, last: 0, playing: false, ready: true})
    const actions = {
      first: () => this.rest(this.first),
      back: () => this.rest(Math.ceil(this.moment) - 1),
      play: () => this.playing ? this.rest(Math.ceil(this.moment)) : this.play(),
      forward: () => this.rest(Math.floor(this.moment) + 1),
      last: () => this.rest(this.last),
    }
    const buttons = Object.entries(actions).map(([name, onclick]) => setIcon(make(`button.${name}`, {type: "button", onclick}), name))
    actions.onward = () => this.moment === this.last ? actions.first() : actions.forward()
    this.playButton = buttons[2]
    this.sentence = make("p.sentence", {"aria-live": "polite"})
    this.counter = make("span.counter")
    this.scrubber = make("input", {type: "range", ariaLabel: "Step"})
    this.scrubber.oninput = () => this.show(+this.scrubber.value)
    this.scrubber.onchange = () => this.rest(+this.scrubber.value)
    const speeds = [["½×", 0.5], ["1×", 1], ["2×", 2], ["4×", 4]].map(([text, value]) => new Option(text, value, value === 1, value === 1))
    this.speed = make("select", {ariaLabel: "Speed"}, ...speeds)
    const transport = make("div.transport", {}, ...buttons, this.scrubber, this.counter, this.speed)
    this.el = make("div.deck", {role: "group", "aria-label": "Walk player"}, transport, this.sentence)
    this.moveTo = watched(this.el, this.moveTo.bind(this))

    // A click leaves the focus on a button, but only one who tabbed there means Space to press it.
    let pointedAt = []
    this.onPointer = (event) => { pointedAt = event.composedPath() }
    addEventListener("pointerdown", this.onPointer, true)

    // The keys work anywhere on the page, unless the focus is on something that needs them itself.
    this.onKey = (event) => {
      const target = event.composedPath()[0]
      if (event.key === "Tab") pointedAt = []
      const pressable = "button, summary, [type=checkbox]"
      const stray = target.matches?.(`:is(${pressable}):not([role], dialog *)`) && pointedAt.some((node) => node === target || node.control === target)
      const clicked = pageStyle.getPropertyValue("--while-presenting") && CLICKER_KEYS[event.key], action = clicked || KEYS[event.key]
      const taken = target.matches?.(`${clicked ? "" : "input, select, [role=combobox], "}textarea, [role=menuitem], [role=option], dialog *`)
        || (event.key === " " && target.matches?.(pressable))
      const modified = event.altKey || event.ctrlKey || event.metaKey
      if ((taken && !stray) || modified || !action || !this.el.checkVisibility() || this.el.inert) return
      event.preventDefault()
      actions[action]()
    }
    addEventListener("keydown", this.onKey)
  }

  // `steps` hold the sentences. Until it is `ready`, playing waits where it is.
  load(steps, first, last, ready) {
    Object.assign(this, {steps, first, last, ready})
    Object.assign(this.scrubber, {min: first, max: last})
  }

  moveTo(t) {
    const step = Math.ceil(this.moment = t)
    this.scrubber.value = step
    setText(this.counter, `step ${step} of ${this.last}`)
    setText(this.sentence, this.steps[step].sentence)
    this.draw(t)
  }

  setPlaying(on) {
    cancelAnimationFrame(this.pending)
    if (on !== this.playing) setIcon(this.playButton, on ? "pause" : "play")
    this.playing = on
  }

  show(step) {
    this.setPlaying(false)
    this.moveTo(Math.max(this.first, Math.min(step ?? Infinity, this.last)))
  }

  rest(step) {
    this.show(step)
    this.rested(this.moment === this.last ? null : this.moment)
  }

  replay() {
    this.show(this.first)
    this.play()
  }

  play() {
    let clock = this.moment >= this.last ? this.first - 1 + MOVING_SHARE : this.moment, before = performance.now()
    this.setPlaying(true)
    const frame = (now) => {
      if (this.ready) clock += Math.min(Math.max(now - before, 0), 250) * this.speed.value / STEP_MS
      before = now
      const part = prefersStillness() ? 1 : Math.min(1, (clock - Math.floor(clock)) / MOVING_SHARE)
      const t = Math.max(this.first, Math.floor(clock) + part * part * (3 - 2 * part))
      if (t >= this.last) return this.rest(this.last)
      if (t !== this.moment && this.ready) this.moveTo(t)
      this.pending = requestAnimationFrame(frame)
    }
    this.pending = requestAnimationFrame(frame)
  }

  remove() {
    this.setPlaying(false)
    removeEventListener("keydown", this.onKey)
    removeEventListener("pointerdown", this.onPointer, true)
  }
}

// A value of each step, at a moment between two. Arrays are blended entry by entry.
function blend(values, t, geometric = false) {
  const from = values[Math.floor(t)], to = values[Math.ceil(t)], part = t - Math.floor(t)
  if (from === to || !from || !to) return to
  const mix = (a, b) => geometric ? a * (b / a) ** part : a + (b - a) * part
  return typeof from === "number" ? mix(from, to) : Float32Array.from(from, (a, i) => mix(a, to[i]))
}
