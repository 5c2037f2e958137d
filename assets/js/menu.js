// A button that opens a few options beneath it. Escape or a press elsewhere closes them.
import {make} from "./dom.js"

const EDGE_GAP = 8 // pixels between the options and the edge of a narrow screen

/**
 * @param {string} title
 * @param {HTMLElement[]} options
 * @returns {HTMLDetailsElement}
 */
export function menu(title, ...options) {
  const opener = make("summary.action.plain", {}, title, make("span", {ariaHidden: "true"}, " ▾"))
  const list = make("div", {}, ...options)
  const el = make("details.menu", {}, opener, list)
  const closeIfOutside = (/** @type {Event} */ event) => {
    if (!event.composedPath().includes(el)) el.open = false
  }
  el.ontoggle = () => {
    if (!el.open) return removeEventListener("pointerdown", closeIfOutside, true)
    addEventListener("pointerdown", closeIfOutside, true)
    const room = document.documentElement.clientWidth - el.getBoundingClientRect().left
    list.style.left = `${Math.min(0, room - list.offsetWidth - EDGE_GAP)}px`
  }
  el.onkeydown = (/** @type {KeyboardEvent} */ event) => {
    if (event.key !== "Escape" || !el.open) return
    event.stopPropagation()
    el.open = false
    opener.focus()
  }
  return el
}
