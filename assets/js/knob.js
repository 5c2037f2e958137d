// A slider over a list of stops, with a field for typing and a way back to "automatic".
// Without stops it is the field alone.
export function render({model, el}) {
  el.innerHTML = `
    <label><abbr tabindex="0"></abbr> <span class="muted"></span></label>
    <button type="button" class="chip"></button>
    <input type="text" inputmode="decimal">
    <input type="range" min="0" step="1">`
  const [field, slider] = el.querySelectorAll("input")
  const auto = el.querySelector("button")
  let held = false, typing = false
  const format = (value, digits = 3) => model.whole ? value.toLocaleString("en-US") : `${+value.toPrecision(digits)}`

  el.querySelector("abbr").textContent = model.label
  el.querySelector("abbr").title = model.tooltip
  el.querySelector("span").textContent = model.caption
  slider.setAttribute("aria-label", `${model.label} ${model.caption}`)
  field.setAttribute("aria-label", `${model.label} value`)

  function show() {
    const value = model.value ?? model.automatic
    // A late answer from the server must not pull the slider from under a hand that is dragging it.
    if (value == null || held) return
    const gaps = model.stops.map((stop) => Math.abs(stop - value))
    slider.max = gaps.length - 1
    slider.value = gaps.indexOf(Math.min(...gaps))
    slider.hidden = !model.stops.length
    const text = format(value, model.value == null ? 3 : 12) // a chosen value is shown as it is used
    if (!typing) field.value = text
    slider.setAttribute("aria-valuetext", text)
    auto.hidden = model.automatic == null
    if (auto.hidden) return
    auto.disabled = model.value == null
    auto.textContent = auto.disabled ? "automatic" : `↺ auto ${format(model.automatic)}`
    auto.title = auto.disabled ? "Chosen by the default rule" : "Go back to the automatic value"
  }

  const pace = paced((value) => { model.value = value })
  slider.oninput = () => {
    held = true
    field.value = format(model.stops[slider.value])
    if (model.live) pace.move(model.stops[slider.value])
  }
  slider.onchange = () => {
    held = false
    pace.release(model.stops[slider.value])
    restore()
  }
  slider.onpointerup = slider.onpointercancel = () => held && slider.onchange()
  auto.onclick = () => { model.value = null }
  field.oninput = () => {
    typing = true
    field.setCustomValidity("")
  }
  field.onchange = () => {
    typing = false
    const text = field.value.trim().replace("−", "-").replaceAll(",", model.whole ? "" : ".")
    const value = text === "" ? NaN : Number(text)
    const [low, high] = model.limits
    if (value >= low && value <= high && (!model.whole || Number.isInteger(value))) {
      model.value = value
      show()
    } else {
      const kind = model.whole ? "a whole number" : "a number"
      field.setCustomValidity(`${model.label} must be ${kind} from ${format(low)} to ${format(high)}.`)
      field.reportValidity()
    }
  }
  field.onblur = () => {
    typing = false
    if (field.validity.customError) setTimeout(restore, 2500)
    else show()
  }
  function restore() {
    field.setCustomValidity("")
    show()
  }

  model.on(["value", "stops"], restore)
  model.on("automatic", show)
  show()
}
