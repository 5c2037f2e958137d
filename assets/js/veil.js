export function render({model, view}) {
  const show = () => { view.parent.el.dataset.look = model.look }
  model.on("look", show)
  show()
}
