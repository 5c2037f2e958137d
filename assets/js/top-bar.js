// The tabs, Present, Save figure and Copy link; and what the whole page shares: meanings and type size.
import {guardPage} from "./failures.js"
import {pictureButton} from "./picture.js"

const NARROW = matchMedia("(max-width: 1000px)")

function copyButton(model) {
  const copy = button("Copy link", async () => {
    const link = addressOf(model, model.handed_out)
    try {
      await navigator.clipboard.writeText(link)
      copy.textContent = "Copied"
      setTimeout(() => { copy.textContent = "Copy link" }, 1500)
    } catch {
      // Browsers keep the clipboard from pages that a class reaches over plain http.
      prompt("Copy this link:", link)
    }
  })
  return copy
}

function presenting(model) {
  const boxes = model.controls.map(([value]) => make("input", {type: "checkbox", value}))
  const dialog = make("dialog", {ariaLabel: "Present"}, make("form", {method: "dialog"},
    make("h2", {}, "Present"),
    make("p", {}, "Large type and no sidebar. Pick the controls to keep; the link will hold them."),
    make("div.picks", {}, ...model.controls.map(([, label], i) => make("label", {}, boxes[i], ` ${label}`))),
    make("button.action.main", {value: "start"}, "Start"), " ", make("button.action", {}, "Cancel")))
  dialog.onclose = () => {
    if (dialog.returnValue === "start") model.present = boxes.filter((box) => box.checked).map((box) => box.value)
    dialog.returnValue = ""
  }
  const toggle = button("", () => model.present ? model.present = null : dialog.showModal(), ".present")
  return [toggle, dialog]
}

export function render({model, el, view}) {
  const title = (tab) => tab[0].toUpperCase() + tab.slice(1)
  const tabs = model.tabs.map((tab) => make("button", {type: "button", role: "tab", onclick: () => { model.tab = tab }}, title(tab)))
  const menu = make("select", {ariaLabel: "Tab", onchange: () => { model.tab = menu.value }}, ...model.tabs.map((tab) => new Option(title(tab), tab)))
  const copy = copyButton(model), [present, dialog] = presenting(model)
  el.append(make("div.tabs", {role: "tablist"}, ...tabs), menu, present, pictureButton(), copy, dialog)
  const restyled = () => requestAnimationFrame(() => requestAnimationFrame(() => dispatchEvent(new Event("look-changed"))))

  function show() {
    tabs.forEach((one, i) => { one.ariaSelected = model.tabs[i] === model.tab })
    menu.value = model.tab
    copy.title = model.tooltip
    present.textContent = model.present ? "Stop presenting" : "Present"
    present.dataset.on = Boolean(model.present)
    const {style} = document.documentElement
    style.fontSize = model.present ? "118.75%" : ""
    style.setProperty("--while-presenting", model.present ? "none" : "")
    style.setProperty("--drawer-button", model.drawer ? "inline-flex" : "none")
  }

  model.on(["tab", "tooltip", "present", "drawer"], show)
  model.on(["present", "dark"], restyled)
  NARROW.onchange = () => { model.narrow = NARROW.matches }
  // Changes made before the page is drawn can be lost.
  const page = view.model.document
  page.is_idle ? NARROW.onchange() : page.idle.connect(() => setTimeout(NARROW.onchange))
  show()
  guardPage(page, el)
  keepAddress(model)
  offerMeanings()
}
