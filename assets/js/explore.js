// The Explore tab: a welcome, a toolbar and the walk. Every wish goes to the server as a message.
import {guarded} from "./failures.js"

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

function picker(label, choose) {
  const select = make("select", {ariaLabel: label, onchange: () => choose(select.selectedIndex, select.value)})
  const el = make("label", {}, `${label} `, select)
  const offer = (options, chosen) => {
    if (options.join("\n") !== select.offered) select.replaceChildren(...options.map((one) => new Option(one, one)))
    select.offered = options.join("\n")
    select.selectedIndex = chosen
  }
  return [el, offer]
}

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], {type: "text/html"}))
  make("a", {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

export function render({model, el}) {
  const wish = (message) => model.send_msg(message), pace = paced((w) => wish({w}))
  const report = new WalkReport({
    move: (w, released) => released ? pace.release(w) : pace.move(w),
    rested: (step) => { model.step = step },
  })
  const {figure} = report
  const [views, pressView] = choices("View", ["Slices", "Landscape"], (i) => wish({view: ["slices", "landscape"][i]}))
  const [pages, offerPages] = picker("Columns, best first", (page) => wish({page}))
  const [focus, offerFocus] = picker("Column", (_, focus) => wish({focus}))
  const own = make("input", {type: "checkbox", onchange: () => wish({own: own.checked})})
  const ownLabel = make("label", {}, own, " A walk per point")
  const reset = button("Reset w", () => wish({go: "reset"}), ".plain")
  const preset = button("Where Direct fails", () => wish({go: "early"}), ".plain")
  const save = button("Save as a page", () => wish({go: "save"}), ".plain.extra-tool")
  const tools = make("div.tools", {}, pages, focus, ownLabel, preset, reset, save, views)
  const screen = make("div.explore", {hidden: true}, make("div.top", {}, report.headline, tools), report.warnings, figure.el)
  if (model.welcome && firstVisit()) screen.prepend(welcome(wish, () => { figure.player.show(0); figure.player.play() }))
  el.append(screen)

  const load = guarded(el, () => {
    if (!model.scene) return
    const scene = unpack(model.scene), {landscape} = scene
    screen.hidden = false
    pressView(landscape ? 1 : 0)
    offerPages(scene.pages, scene.page)
    if (landscape) offerFocus(scene.names, scene.names.indexOf(landscape.column))
    own.checked = scene.reconstructed
    pages.hidden = scene.pages.length < 2
    focus.hidden = preset.hidden = !landscape
    ownLabel.hidden = Boolean(landscape) || scene.example
    reset.hidden = !scene.moved
    report.load(scene, model.step)
    requestAnimationFrame(answered)
  })

  model.on("scene", load)
  model.on("step", () => figure.loaded && !figure.player.playing && figure.player.show(model.step))
  model.on("msg:custom", ({name, problem, page}) => page ? download("walk.html", page) : figure.complain(name, problem))
  model.on("remove", () => figure.remove())
  load()
}
