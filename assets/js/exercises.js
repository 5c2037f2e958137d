// The exercises in the app. The server sends a whole one, and hears only of leaving it.
import {unpack} from "./dom.js"
import {Exercise} from "./exercise.js"
import {guarded} from "./failures.js"

/** @param {{model: Model<{content: string, titles: [string, string][]}>, el: HTMLElement}} context */
export function render({model, el}) {
  /** @type {Exercise | undefined} */
  let exercise
  const load = guarded(el, () => {
    if (!model.content) return
    exercise?.remove()
    exercise = new Exercise(el, unpack(model.content), {
      titles: model.titles,
      go: (name) => model.send_msg({exercise: name}),
      open: (walk) => model.send_msg({walk}),
    })
  })
  model.on("content", load)
  model.on("remove", () => exercise?.remove())
  load()
}
