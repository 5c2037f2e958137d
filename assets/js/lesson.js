// A lesson: its text, its question and its figure. It is the same in the app and on a static page.
class Lesson {
  // `titles` are those of all the lessons, by name. `go(name)` opens one, and `open(link)` the app.
  constructor(parent, content, {titles, go, open = null}) {
    const seen = new Set(), prose = (html, kind = "p") => explained(make(kind, {innerHTML: html}), seen)
    const names = Object.keys(titles), place = names.indexOf(content.name), next = names[place + 1]
    const menu = make("select", {ariaLabel: "Lesson", onchange: () => go(menu.value)},
      ...names.map((name, i) => new Option(`${i + 1}. ${titles[name]}`, name, i === place, i === place)))
    const back = Object.assign(button("‹ Back", () => go(names[place - 1]), ".plain"), {disabled: !place})
    const onward = next ? button("Next ›", () => go(next), ".plain") : button("Start again", () => go(names[0]), ".plain")

    const options = content.options.map((text, i) => make("button.option", {type: "button", onclick: () => answer(i)}, text))
    const skip = button("Just show me", () => answer(null), ".plain")
    const response = make("div.response", {"aria-live": "polite"})
    const answer = (chosen) => {
      seen.clear()
      const {right} = content, verdict = chosen === right ? "✓ Right:" : chosen === null ? "" : "✗ The answer is:"
      const said = make("p", {}, make(`b.${chosen === right ? "good" : "bad"}`, {}, verdict), " ", make("b", {}, `${content.options[right]}.`), " ", prose(content.answer, "span"))
      choosing.remove()
      response.append(said, prose(`<b>Try it.</b> ${content.exercise}`, "p.notice.info"))
      onward.classList.replace("plain", "main")
      more.hidden = false
      response.tabIndex = -1
      response.focus({preventScroll: true})
      this.figure.el.scrollIntoView({block: "nearest"})
      this.figure.reveal()
    }
    const choosing = make("div.options", {}, ...options, skip)

    const formula = make("div.formula", {popover: "auto"})
    const showFormula = button("The formula", async () => {
      formula.replaceChildren(await typeset(this.figure.frame.formula))
      formula.showPopover()
    }, ".plain")
    const explore = button(content.frames[0].link?.includes("tab=relevance") ? "Open in Relevance" : "Open in Explore", () => open(this.figure.frame.link), ".plain")
    const more = make("span.more", {hidden: true}, showFormula, explore)
    this.figure = new LessonFigure(content, (frame) => {
      showFormula.hidden = !frame.formula
      explore.hidden = !(open && frame.link)
    })

    const title = make("h1", {innerHTML: content.title.replace("f_X", "f<sub>X</sub>")})
    parent.replaceChildren(make("article.lesson-page", {},
      make("nav", {ariaLabel: "Lessons"}, back, menu, onward, more),
      make("div.text", {}, title, ...content.body.map((html) => prose(html))),
      make("div.question", {}, prose(content.question, "h2"), choosing, response),
      this.figure.el, formula))
    this.figure.draw()
  }

  remove() {
    this.figure.remove()
  }
}
