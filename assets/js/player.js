// The transport controls. The server hears only where the player comes to rest.
const STEP_MS = 1400     // at speed 1
const MOVING_SHARE = 0.5 // of a step; the rest is for reading the sentence
const ICONS = {
  first: "M6 6h2v12H6zm12 0v12l-9-6z",
  back: "M15.5 6 14 4.5 6.5 12l7.5 7.5 1.5-1.5-6-6z",
  play: "M8 5v14l11-7z",
  pause: "M7 5h4v14H7zm6 0h4v14h-4z",
  forward: "M8.5 6 10 4.5l7.5 7.5-7.5 7.5L8.5 18l6-6z",
  last: "M16 6h2v12h-2zM6 6v12l9-6z",
}
const icon = (name) => `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`
const button = (name, label) =>
  `<button type="button" class="${name}" aria-label="${label}" title="${label}">${icon(name)}</button>`

export function render({model, el, view}) {
  el.innerHTML = `
    <div class="deck" role="group" aria-label="Walk player" tabindex="0"
         aria-keyshortcuts="Space ArrowLeft ArrowRight Home End">
      <p class="sentence" aria-live="polite"></p>
      <div class="transport">
        ${button("first", "First step")}${button("back", "Previous step")}${button("play", "Play")}
        ${button("forward", "Next step")}${button("last", "Last step")}
        <input type="range" min="0" step="1" aria-label="Step">
        <span class="counter"></span>
        <select aria-label="Speed">
          <option value="0.5">½×</option><option value="1" selected>1×</option>
          <option value="2">2×</option><option value="4">4×</option>
        </select>
      </div>
    </div>`
  const part = (selector) => el.querySelector(selector)
  const [scrubber, speed, play] = [part("input"), part("select"), part(".play")]
  const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)")
  const lastStep = () => (replay.sentences?.length ?? 1) - 1
  let replay = JSON.parse(model.replay), moment = 0, playing = false, pending = null

  function draw(t, retries = 120) {
    moment = t
    if (!replay.path || !view.model.document) return
    const step = Math.ceil(t)
    scrubber.max = lastStep()
    scrubber.value = step
    const counter = `step ${step} of ${lastStep()}\nestimate ${replay.estimates[step]}`
    for (const [selector, text] of [[".counter", counter], [".sentence", replay.sentences[step]]]) {
      if (part(selector).textContent !== text) part(selector).textContent = text
    }
    if (!drawReplay(view.model.document, replay, t) && retries && !playing) {
      pending = requestAnimationFrame(() => draw(t, retries - 1))
    }
  }

  function setPlaying(on) {
    cancelAnimationFrame(pending)
    playing = on
    play.innerHTML = icon(on ? "pause" : "play")
    play.title = play.ariaLabel = on ? "Pause" : "Play"
  }

  function show(step) {
    setPlaying(false)
    draw(Math.max(0, Math.min(step ?? Infinity, lastStep())))
  }

  function rest(step) {
    show(step)
    model.step = moment === lastStep() ? null : moment
  }

  function toggle() {
    if (playing) return rest(Math.ceil(moment))
    let clock = moment >= lastStep() ? -1 + MOVING_SHARE : moment, before = performance.now()
    setPlaying(true)
    const frame = (now) => {
      clock += Math.min(Math.max(now - before, 0), 250) * speed.value / STEP_MS
      before = now
      const part = reducedMotion.matches ? 1 : Math.min(1, (clock - Math.floor(clock)) / MOVING_SHARE)
      const t = Math.max(0, Math.floor(clock) + part * part * (3 - 2 * part))
      if (t >= lastStep()) return rest(lastStep())
      if (t !== moment) draw(t)
      pending = requestAnimationFrame(frame)
    }
    pending = requestAnimationFrame(frame)
  }

  const actions = {
    first: () => rest(0),
    back: () => rest(Math.ceil(moment) - 1),
    play: toggle,
    forward: () => rest(Math.floor(moment) + 1),
    last: () => rest(lastStep()),
  }
  const keys = {" ": "play", ArrowLeft: "back", ArrowRight: "forward", Home: "first", End: "last"}
  for (const [name, action] of Object.entries(actions)) part(`.${name}`).onclick = action
  part(".deck").onkeydown = (event) => {
    const ownKey = event.target === speed || (event.key === " " && event.target.matches("button"))
    if (ownKey || !(event.key in keys)) return
    event.preventDefault()
    actions[keys[event.key]]()
  }
  scrubber.oninput = () => show(+scrubber.value)
  scrubber.onchange = () => rest(+scrubber.value)

  model.on("step", () => show(model.step))
  model.on("replay", () => {
    replay = JSON.parse(model.replay)
    show(model.step)
  })
  // Labels are spaced in pixels, so they are placed again once the plot knows its height.
  model.on("resize", () => setTimeout(() => playing || draw(moment), 200))
  model.on("remove", () => cancelAnimationFrame(pending))
  show(model.step)
}
