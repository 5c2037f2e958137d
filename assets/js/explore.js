// The Explore tab: a welcome, a toolbar and the walk. Every wish goes to the server as a message.
import {guarded, watched} from "./failures.js"
import {fileStem} from "./graphemes.js"
import {menu} from "./menu.js"
import {OfferLine} from "./offer.js"
import {differences, ghostOf} from "./pin.js"
import {saveFile} from "./save-file.js"
import {withPin} from "./saved-page.js"

const VIEWS = {slices: "Slices", error: "Error", landscape: "Why", tuning: "Tuning", map: "Map"}
const WELCOMED = "cdrodeo-welcomed"

function firstVisit() {
  try {
    const first = !localStorage.getItem(WELCOMED)
    localStorage.setItem(WELCOMED, "yes")
    return first
  } catch {
    return true // the browser keeps nothing
  }
}

function welcome(wish, play) {
  const leave = (action) => () => { el.remove(); action() }
  const el = make("section.welcome", {ariaLabel: "Welcome"},
    make("p", {}, make("b", {}, "Which columns matter?"), " The Rodeo finds out by widening or narrowing a window on each."),
    button("Learn the idea", leave(() => wish({go: "learn"})), ".main"),
    button("Watch a walk", leave(play)),
    button("Bring a table", leave(() => wish({go: "upload"}))),
    make("button.close", {type: "button", ariaLabel: "Close the welcome", onclick: leave(() => {})}, "✕"))
  return el
}

function option(label, title, choose) {
  const box = make("input", {type: "checkbox", onchange: () => choose(box.checked)})
  return [make("label", {title}, box, ` ${label}`), box]
}

export function render({model, el, view}) {
  const wish = (message) => model.send_msg(message), pace = paced((w) => wish({w}))
  const report = new WalkReport({
    move: (w, released) => released ? pace.release(w) : pace.move(w),
    rested: (step) => { model.step = step },
    wish,
  })
  const {figure} = report
  const [views, pressView] = choices("View", Object.values(VIEWS), (i) => wish({view: Object.keys(VIEWS)[i]}))
  const [pages, offerPages] = picker("Columns", (page) => wish({page}))
  const [focus, offerFocus] = picker("Column", (_, focus) => wish({focus}))
  const [ownLabel, own] = option("A walk per point", "The paper's own reconstruction of each slice", (own) => wish({own}))
  const [rowsLabel, rows] = option("Rows", "Under each slice, the rows that count and the window", (rows) => wish({rows}))
  const [testsLabel, tests] = option("Tests", "On each card, the test that moves its bandwidth", (tests) => { model.tests = tests })
  const reset = button("Reset w", () => wish({go: "reset"}), ".plain")
  const save = button("Save as a page", () => wish({go: "save"}), ".plain.extra-tool")
  let pinned = null, pinnedPacked = ""
  const pin = button("Pin", () => { [pinned, pinnedPacked] = pinned ? [null, ""] : [figure.scene, model.scene]; load() }, ".plain")
  pin.title = "Keep this walk as a ghost, to compare it with the next"
  const compared = make("span"), pinLine = make("p.pinned", {role: "status"}, make("i"), make("b", {}, "Pinned. "), compared)
  const tools = make("div.tools", {}, pages, focus, menu("Show", rowsLabel, testsLabel, ownLabel), reset, pin, save, views)
  const [offer, slicesOffer] = ["offer", "reconstruct"].map((go) => new OfferLine(() => wish({go})))
  const showOffers = () => {
    offer.show(model.offer, model.diagnosing)
    slicesOffer.show(model.slices_offer)
  }
  figure.underNotes = [offer.el, slicesOffer.el]
  figure.notes.el.after(...figure.underNotes)
  const screen = make("div.explore", {hidden: true}, make("div.top", {}, report.headline, tools), report.warnings, pinLine, figure.el)
  if (model.welcome && firstVisit()) screen.prepend(welcome(wish, () => figure.player.replay()))
  el.append(screen)

  const findings = () => ({
    notes: new Map(Object.entries(JSON.parse(model.notes || "{}"))), why: model.why ? unpack(model.why) : null, awaited: model.diagnosing,
    withheld: Boolean(model.offer.label),
  })

  // A bare address plays its walk as soon as every step has come, unless the visitor acts first.
  let opening = model.welcome && !prefersStillness() ? undefined : null
  const playOnce = ({id, complete}) => {
    if (opening === undefined) opening = id
    const untouched = opening === id && model.step === null && !figure.player.playing
    if (untouched && complete) figure.player.replay()
    if (!untouched || complete) opening = null
  }

  const load = guarded(el, () => {
    if (!model.scene) return
    const scene = unpack(model.scene), {landscape} = scene
    screen.hidden = false
    pressView(Object.keys(VIEWS).indexOf(scene.view))
    views.children[Object.keys(VIEWS).indexOf("error")].hidden = !scene.hasIdeal || scene.names.length < 2
    views.children[Object.keys(VIEWS).indexOf("map")].hidden = scene.names.length < 2 && scene.view !== "map"
    view.el.toggleAttribute("data-cards-only", scene.cardsOnly)
    setText(pin, pinned ? "Unpin" : "Pin")
    pin.disabled = !pinned && !scene.columns[0].estimates.at(-1)
    pinLine.hidden = !pinned
    if (pinned) setText(compared, differences(pinned, scene))
    figure.ghost = pinned && ghostOf(pinned, scene)
    figure.findings = findings()
    save.hidden = scene.cardsOnly
    offerPages(scene.pages, scene.page)
    pages.firstChild.textContent = scene.ranked ? "Columns, best first " : "Columns "
    if (landscape) offerFocus(scene.names, scene.names.indexOf(landscape.column))
    own.checked = scene.reconstructed
    rows.checked = Boolean(scene.rows)
    rowsLabel.hidden = scene.view !== "slices" || scene.ofMean
    pages.hidden = scene.pages.length < 2
    focus.hidden = !landscape
    ownLabel.hidden = scene.view !== "slices" || scene.example || Boolean(scene.columns[0].plain)
    reset.hidden = !scene.moved
    report.load(scene, model.step)
    playOnce(scene)
    requestAnimationFrame(answered)
  })

  // A scene and its diagnosis change in one message, and are drawn once all of it has been read.
  let drawnScene = model.scene, due = false
  const update = () => {
    due = false
    showOffers()
    if (model.scene !== drawnScene || !figure.loaded) {
      drawnScene = model.scene
      return load()
    }
    figure.findings = findings()
    figure.tell()
    figure.draw(figure.player.moment)
  }
  model.on(["scene", "notes", "why", "diagnosing", "offer", "slices_offer"], () => {
    if (!due) queueMicrotask(watched(screen, update))
    due = true
  })
  const showTests = () => {
    tests.checked = model.tests
    screen.classList.toggle("untested", !model.tests)
  }
  model.on("tests", showTests)
  showTests()
  model.on("step", () => figure.loaded && !figure.player.playing && !figure.scene.cardsOnly && figure.player.show(model.step))
  model.on("msg:custom", ({name, problem, page}) => page ? saveFile(`walk_${fileStem(figure.scene.caption.subject)}.html`, new Blob([withPin(page, pinnedPacked)], {type: "text/html"})) : figure.complain(name, problem))
  model.on("remove", () => figure.remove())
  showOffers()
  load()
}
