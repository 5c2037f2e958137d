// The task of a mystery. The server sends the truth only after it has heard the answer.
import {button, make} from "./dom.js"
import {guarded} from "./failures.js"
import {FOR_PRACTICE, MATTERS, tickBoxes, tickMarks} from "./ticks.js"

/** @typedef {{number: number, columns?: string[], ticked?: string[], right?: string[], model?: string}} Task */

/** @param {{model: Model<{task: Task, waiting: number, parting: string}>, el: HTMLElement}} context */
export function render({model, el}) {
  /** @type {(label: string, go: string) => HTMLElement} */
  const exit = (label, go) => button(label, () => model.send_msg({go}), ".plain")
  const bar = make("section.task", {ariaLabel: "Mystery"})
  const reminder = make(
    "section.task",
    {},
    "You left a mystery unanswered.",
    make("span.exits", {}, exit("Forget it", "forget"), exit("Back to it", "back")),
  )
  el.append(reminder, bar)

  const draw = guarded(el, () => {
    const {columns, ticked, right, model: truth} = model.task
    bar.hidden = !(columns || model.parting)
    if (!columns) return bar.replaceChildren(model.parting)
    const another = exit("Another mystery", "another")
    if (ticked && right) {
      const onward =
        "Explore now holds each ending against the ideal. A walk can be right to narrow a column " +
        "that does not move y, as at an edge, or to ignore one that matters elsewhere."
      bar.replaceChildren(
        tickMarks(columns, ticked, right, MATTERS),
        make("span.exits", {}, another, exit("Leave", "leave")),
        make("p.whole", {}, `${truth} ${onward}`),
      )
      return
    }
    const leave = button("Leave", () => ask(true), ".plain")
    const stay = button("Stay", () => ask(false), ".plain")
    const exits = make("span.exits", {}, another, leave)
    const warning = make("b", {role: "alert"}, "Leaving gives the answer away.")
    /** @param {boolean} leaving */
    const ask = (leaving) => {
      const offered = leaving ? [warning, exit("Show the model", "leave"), stay] : [another, leave]
      exits.replaceChildren(...offered)
      offered.at(-1).focus()
    }
    const advice = `A column that resisted or was cut short is still open: move w, and try both estimators. ${FOR_PRACTICE} the link holds the answer.`
    bar.replaceChildren(
      make("b", {}, "Mystery: which columns matter?"),
      tickBoxes(columns, (chosen) => model.send_msg({ticked: chosen})),
      exits,
      make("p.whole.muted", {}, advice),
    )
  })
  const remind = () => {
    reminder.hidden = !model.waiting
  }
  model.on(["task", "parting"], draw)
  model.on("waiting", remind)
  draw()
  remind()
}
