// A lesson: its text, its question and its figure. It is the same in the app and on a static page.
const STACKED = matchMedia("(max-width: 900px)")

// The options chosen in this tab, so that going back to a lesson does not lock it again.
const answers = {
  get: (name) => inThisTab((store) => store.getItem(`cdrodeo-answer-${name}`)),
  set: (name, chosen) => inThisTab((store) => store.setItem(`cdrodeo-answer-${name}`, chosen)),
}

function inThisTab(use) {
  try {
    return use(sessionStorage)
  } catch {
    return null // the browser keeps nothing
  }
}

class Lesson {
  // `titles` are those of all the lessons, by name. `go(name)` opens one, and `open(link)` the app.
  constructor(parent, content, {titles, go, open = null}) {
    const seen = new Set(), prose = (html, kind = "p") => explained(make(kind, {innerHTML: html}), seen)
    const names = Object.keys(titles), place = names.indexOf(content.name), next = names[place + 1]
    const menu = make("select", {ariaLabel: "Lesson", onchange: () => go(menu.value)},
      ...names.map((name, i) => new Option(`${i + 1}. ${titles[name]}`, name, i === place, i === place)))
    const back = Object.assign(button("‹ Back", () => go(names[place - 1]), ".plain"), {disabled: !place})
    const onward = next ? button("Next ›", () => go(next), ".plain") : button("Start again", () => go(names[0]), ".plain")

    const options = content.options.map((text, i) => make("button.option", {type: "button", onclick: () => answer(i, true)}, text))
    const choosing = make("div.options", {}, ...options, button("Just show me", () => answer(-1, true), ".plain"))
    const verdict = make("p.said", {tabIndex: -1}), response = make("div.response")
    const answer = (chosen, justNow) => {
      const {right} = content, [tone, opening] = chosen === right ? ["good", "✓ Right:"]
        : chosen < 0 ? ["good", "The answer is:"] : ["bad", `✗ Not “${content.options[chosen]}”. The answer is:`]
      answers.set(content.name, chosen)
      seen.clear()
      verdict.append(make(`b.${tone}`, {}, opening), " ", make("b", {}, `${content.options[right]}.`))
      choosing.replaceWith(verdict)
      response.append(prose(content.answer), prose(`<b>Try it.</b> ${content.exercise}`, "p.notice.info"))
      if (next) response.append(button(`On to: ${titles[next]}`, () => go(next), ".main.onward"))
      onward.classList.replace("plain", "main")
      more.hidden = false
      if (justNow) {
        verdict.focus({preventScroll: true})
        if (STACKED.matches) verdict.scrollIntoView({block: "start", behavior: prefersStillness() ? "auto" : "smooth"})
      }
      this.figure.reveal()
    }

    const formula = make("div.formula", {popover: "auto"})
    const showFormula = button("The formula", async () => {
      formula.replaceChildren(await typeset(this.figure.frame.formula), make("p.muted", {innerHTML: this.figure.frame.key.replace(/_(\w)/g, "<sub>$1</sub>")}))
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
      make("div.question", {}, prose(content.question, "h2"), choosing),
      this.figure.el, response, formula))
    this.figure.draw()
    if (answers.get(content.name) !== null) answer(+answers.get(content.name), false)
  }

  remove() {
    this.figure.remove()
  }
}
