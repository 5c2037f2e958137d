// An exercise: its task, its walks and its worked answer. It is the same in the app and on a static page.
import {keptAnswer} from "./answers.js"
import {button, choices, make} from "./dom.js"
import {FOR_PRACTICE, MATTERS, tickBoxes, tickMarks} from "./ticks.js"
import {WalkReport} from "./walk.js"

/**
 * @typedef {object} Content From dashboards/views/homework/exercise.py.
 * @property {string} name
 * @property {string} task
 * @property {string} question
 * @property {string[]} answer
 * @property {string[]} options
 * @property {string[]} right
 * @property {string} model
 * @property {boolean} mystery
 * @property {string[]} labels
 * @property {{scene: {columns: object[]}, headline: string, truths: object[]}[]} walks
 */

/**
 * @typedef {object} Ways
 * @property {[string, string][]} titles Of all the exercises, with their names.
 * @property {(name: string) => void} go Opens one or, given no name, the lessons.
 * @property {(walk: number) => void} [open] Opens a walk in Explore.
 */

/**
 * @param {string} name
 * @param {Ways} ways
 */
function exerciseMenu(name, {titles, go}) {
  const place = titles.findIndex(([other]) => other === name)
  const options = titles.map(
    ([value, title], i) => new Option(`${i + 1}. ${title}`, value, false, i === place),
  )
  const menu = make("select", {ariaLabel: "Exercise"}, ...options)
  menu.onchange = () => go(menu.value)
  const next = titles[place + 1]
  return make(
    "nav",
    {ariaLabel: "Exercises"},
    button("‹ Lessons", () => go(""), ".plain"),
    menu,
    next && button("Next ›", () => go(next[0]), ".plain"),
  )
}

export class Exercise {
  /**
   * @param {HTMLElement} parent
   * @param {Content} content
   * @param {Ways} ways
   */
  constructor(parent, content, ways) {
    const {options, right, mystery} = content
    const report = new WalkReport()
    this.report = report
    const kept = keptAnswer(`exercise-${content.name}`)
    let shown = 0
    let answered = false

    /** @param {number} place */
    const show = (place) => {
      const walk = content.walks[place]
      if (!walk) return
      shown = place
      press(place)
      const columns = walk.scene.columns.map((column, j) => ({...column, ...walk.truths[j]}))
      report.load(answered ? {...walk.scene, columns, headline: walk.headline} : walk.scene, null)
    }
    const [walks, press] = choices("Walk", content.labels, show)

    const task = make("section.task")
    /** @param {string[] | null} ticked Null asks the question. */
    const mark = (ticked) => {
      kept.set(ticked)
      answered = ticked !== null
      task.classList.toggle("answered", answered)
      const given = ticked
        ? [
            tickMarks(options, ticked, right, mystery ? MATTERS : [": yes", ": no"]),
            ...content.answer.map((text) => make("p.whole", {}, text)),
          ]
        : [tickBoxes(options, mark)]
      const aside =
        mystery && !answered ? `${FOR_PRACTICE} this page holds the answer.` : content.model
      task.replaceChildren(
        make("b", {}, content.question),
        ...given,
        make("p.whole.muted", {}, aside),
      )
      again.hidden = !answered
      show(shown)
    }
    const again = button("Try again", () => mark(null), ".plain")

    const nav = exerciseMenu(content.name, ways)
    const {open} = ways
    if (open) nav.append(button("Open in Explore", () => open(shown), ".plain"))
    nav.append(again)
    parent.replaceChildren(
      make(
        "article.exercise",
        {},
        nav,
        make("p", {}, content.task),
        task,
        make("div.walk-choice", {}, make("b", {}, "Walk"), walks),
        report.headline,
        report.warnings,
        report.figure.el,
      ),
    )
    mark(kept.get())
  }

  remove() {
    this.report.figure.remove()
  }
}
