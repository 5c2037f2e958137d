// A lesson: its text, its question and its figure. It is the same in the app and on a static page.
import {keptAnswer} from "./answers.js"
import {listenToClicker} from "./clicker.js"

const SETTLED_MS = 200 // a link follows the dials once they rest
const STACKED = matchMedia("(max-width: 900px)")

// A static page holds its dials after the #. Another fragment is another link, and so loads afresh.
function dialsInFragment() {
  addEventListener("hashchange", () => location.reload())
  return {
    dials: Object.fromEntries(new URLSearchParams(location.hash.slice(1))),
    turned: (dials) => history.replaceState(null, "", `#${new URLSearchParams(dials)}`),
  }
}

class Lesson {
  // `courses` lists each one's title and lessons. `go(name)` opens a lesson or, given no name, the contents, and `open(link)` the app.
  // `dials` are those of a link, and `turned(dials, name)` hears where they come to rest.
  constructor(parent, content, ways) {
    this.kept = keptAnswer(content.name)
    this.askAgain = () => {
      this.kept.set(null)
      this.remove()
      ways.turned({}, content.name)
      this.build(parent, content, {...ways, dials: {}})
    }
    this.build(parent, content, ways)
  }

  build(parent, content, {courses, go, dials, turned, practise, open = null}) {
    const seen = new Set(), prose = (html, kind = "p") => explained(make(kind, {innerHTML: html}), seen)
    const titles = Object.fromEntries(courses.flatMap(([, lessons]) => lessons))
    const plain = (name) => titles[name].replace("f_X", "fₓ") // a menu takes no markup
    const names = courses.map(([, lessons]) => lessons.map(([name]) => name)).find((course) => course.includes(content.name))
    const place = names.indexOf(content.name), next = names[place + 1]
    const menu = make("select", {ariaLabel: "Lesson", onchange: () => go(menu.value)},
      ...courses.map(([label, lessons]) => make("optgroup", {label},
        ...lessons.map(([name], i) => new Option(`${i + 1}. ${plain(name)}`, name, name === content.name, name === content.name)))))
    const back = Object.assign(button("‹ Back", () => go(names[place - 1]), ".plain"), {disabled: !place})
    const onward = next ? button("Next ›", () => go(next), ".plain") : button("Exercises ›", practise, ".plain")

    const options = content.options.map((text, i) => make("button.option", {type: "button", onclick: () => answer(i, true)}, text))
    const choosing = make("div.options", {}, ...options, button("Just show me", () => answer(-1, true), ".plain"))
    const verdict = make("p.said", {tabIndex: -1}), response = make("div.response")
    const answer = (chosen, justNow, positions = null) => {
      const {right} = content, [tone, opening] = chosen === right ? ["good", "✓ Right:"]
        : chosen < 0 ? ["good", "The answer is:"] : ["bad", `✗ Not “${content.options[chosen]}”. The answer is:`]
      this.kept.set(chosen)
      seen.clear()
      verdict.append(make(`b.${tone}`, {}, opening), " ", make("b", {}, `${content.options[right]}.`), " ", setting)
      choosing.replaceWith(verdict)
      response.append(prose(content.answer), prose(`<b>Try it.</b> ${content.exercise}`, "p.notice.info"))
      response.append(button(`On to: ${next ? plain(next) : "the exercises"}`, () => onward.click(), ".main.onward"))
      onward.classList.replace("plain", "main")
      more.hidden = false
      if (justNow) {
        verdict.focus({preventScroll: true})
        if (STACKED.matches) verdict.scrollIntoView({block: "start", behavior: prefersStillness() ? "auto" : "smooth"})
      }
      this.figure.reveal(positions)
    }

    // The answer stays as the dials move, so it says which setting it is about.
    const setting = make("button.setting", {type: "button", hidden: !content.dials.length, title: "Set the dials back to this", onclick: () => this.figure.visit(0)})
    const formula = make("div.formula", {hidden: true})
    const writeFormula = async () => {
      const {frame, formula: tex} = this.figure
      formula.hidden = !(tex && showFormula.ariaPressed === "true")
      if (formula.hidden) return
      const drawing = await typeset(tex)
      if (tex === this.figure.formula) formula.replaceChildren(drawing, make("p.muted", {innerHTML: frame.key.replace(/_(\w)/g, "<sub>$1</sub>")}))
    }
    const showFormula = Object.assign(button("The formula", async () => {
      showFormula.ariaPressed = showFormula.ariaPressed !== "true"
      await writeFormula()
      formula.scrollIntoView({block: "nearest"})
    }, ".plain"), {ariaPressed: false})
    const explore = button(content.frames[0].link?.includes("tab=relevance") ? "Open in Relevance" : "Open in Explore", () => open(this.figure.frame.link), ".plain")
    const more = make("span.more", {hidden: true}, button("Ask again", this.askAgain, ".plain"), showFormula, explore)
    this.figure = new LessonFigure(content, (frame) => {
      showFormula.hidden = !frame.formula
      explore.hidden = !(open && frame.link)
      writeFormula()
      clearTimeout(this.settling)
      if (this.figure.revealed && content.dials.length) this.settling = setTimeout(() => turned(this.figure.values, content.name), SETTLED_MS)
    }, writeFormula)
    setting.innerHTML = `↺ Answer for ${this.figure.describe(content.tour[0]).replace("f_X", "f<sub>X</sub>")}`
    const {positions, ignored} = this.figure.read(dials)

    const title = make("h1", {innerHTML: content.title.replace("f_X", "f<sub>X</sub>")})
    parent.replaceChildren(make("article.lesson-page", {},
      make("nav", {ariaLabel: "Lessons"}, back, menu, onward, button("Contents", () => go(""), ".plain"), this.figure.lock, more),
      make("div.text", {}, title, ignored.length > 0 && make("div.notice.warning", {}, `The link's ${ignored.join(", ").slice(0, 80)} was ignored: this lesson has no such setting.`), ...content.body.map((html) => prose(html))),
      make("div.question", {}, prose(content.question, "h2"), choosing),
      this.figure.el, response, formula))
    this.figure.draw()
    if (positions || this.kept.get() !== null) answer(this.kept.get() ?? -1, false, positions)

    this.stopListening = listenToClicker(this.figure.el, (by) => {
      if (this.figure.advance(by)) return
      if (by > 0 && !this.figure.revealed) answer(-1, true)
      else if (by < 0 && this.figure.revealed) this.askAgain()
      else if (names[place + by]) go(names[place + by])
    })
  }

  remove() {
    clearTimeout(this.settling)
    this.stopListening()
    this.figure.remove()
  }
}
