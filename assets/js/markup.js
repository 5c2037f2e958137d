export function render({model, el}) {
  const show = () => {
    el.innerHTML = model.object
    for (const stop of el.querySelectorAll("abbr, .scroll")) stop.tabIndex = 0
  }
  model.on("object", show)
  show()
}
