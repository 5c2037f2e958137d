// One coordinate of w. Names and levels are users' text: they go only into text and attributes.

export function render({model, el}) {
  el.innerHTML = `<label><b></b></label><p><abbr></abbr><span class="muted"></span></p>`
  const [name, reading, truth] = el.querySelectorAll("b, abbr, span")
  const input = document.createElement(model.levels.length ? "select" : "input")
  for (const level of model.levels) input.add(new Option(level, level))
  input.setAttribute("aria-label", `w: ${model.column}`)
  name.textContent = name.title = model.column
  name.after(input)
  el.style.setProperty("--column", model.colour)

  function showValue() {
    input.setCustomValidity("")
    input.value = model.text
  }

  function showReading() {
    const {word, meaning = "", truth: known = ""} = model.reading
    reading.textContent = word ?? ""
    reading.dataset.word = word
    reading.title = meaning
    truth.textContent = truth.title = known
  }

  input.oninput = () => input.setCustomValidity("")
  input.onchange = () => model.send_msg(input.value)
  input.onblur = () => { if (input.validity.customError) showValue() }
  model.on("msg:custom", (problem) => {
    input.setCustomValidity(problem)
    input.reportValidity()
  })
  model.on("text", showValue)
  model.on("reading", showReading)
  showValue()
  showReading()
}
