export function render({model, el}) {
  el.innerHTML = `
    <div class="status" role="status">
      <span></span><progress max="1"></progress><button type="button"></button>
    </div>`
  const bar = el.firstElementChild
  const [label, progress, button] = bar.children

  function show() {
    const cancelled = model.status === "cancelled"
    bar.dataset.status = model.status
    label.textContent = cancelled ? `Cancelled: ${model.label}` : model.label
    button.textContent = cancelled ? "Run again" : "Cancel"
    progress.hidden = cancelled
    if (model.progress > 0) progress.value = model.progress
    else progress.removeAttribute("value")
  }

  button.onclick = () => model.send_msg(model.status === "cancelled" ? "resume" : "cancel")
  model.on(["status", "label", "progress"], show)
  show()
}
