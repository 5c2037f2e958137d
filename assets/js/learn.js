// The Learn tab. The server sends a whole lesson, and hears only of its dials and of leaving it.
import {Contents} from "./contents.js"
import {guarded} from "./failures.js"

export function render({model, el}) {
  let lesson = null
  const load = guarded(el, () => {
    if (model.content === null) return
    lesson?.remove()
    lesson = !model.content ? new Contents(el, model.contents, (wish) => model.send_msg(wish)) : new Lesson(el, unpack(model.content), {
      courses: model.courses,
      go: (name) => model.send_msg({lesson: name}),
      dials: model.dials,
      turned: (dials, of) => model.send_msg({dials, of}),
      practise: () => model.send_msg({exercise: ""}),
      open: (link) => model.send_msg({link}),
    })
    el.scrollIntoView({block: "start"})
  })
  model.on("content", () => queueMicrotask(load)) // its dials may come later in the same message
  model.on("remove", () => lesson?.remove())
  load()
}
