// The task of a mystery. The server sends the truth only after it has heard the answer.
import {button, make} from "./dom.js"
import {guarded} from "./failures.js"
import {FOR_PRACTICE, MATTERS, tickBoxes, tickMarks} from "./ticks.js"

/** @typedef {{number: number, columns: string[], ticked?: string[], right?: string[], model?: string}} Task */

/** @param {{model: Model<{task: Task}>, el: HTMLElement}} context */
export function render({model, el}) {
  const bar = el.appendChild(make("section.task", {ariaLabel: "Mystery"}))
  const draw = guarded(el, () => {
    const {columns, ticked, right, model: truth} = model.task
    const exits = make(
      "span.exits",
      {},
      button("Another mystery", () => model.send_msg({go: "another"}), ".plain"),
      button("Leave", () => model.send_msg({go: "leave"}), ".plain"),
    )
    if (ticked && right) {
      const onward =
        "Explore now holds each ending against the ideal. A walk can be right to narrow a column " +
        "that does not move y, as at an edge, or to ignore one that matters elsewhere."
      bar.replaceChildren(
        tickMarks(columns, ticked, right, MATTERS),
        exits,
        make("p.whole", {}, `${truth} ${onward}`),
      )
      return
    }
    const advice = `A column that resisted or was cut short is still open: move w, and try both estimators. ${FOR_PRACTICE} the link holds the answer.`
    bar.replaceChildren(
      make("b", {}, "Mystery: which columns matter?"),
      tickBoxes(columns, (chosen) => model.send_msg({ticked: chosen})),
      exits,
      make("p.whole.muted", {}, advice),
    )
  })
  model.on("task", draw)
  draw()
}
