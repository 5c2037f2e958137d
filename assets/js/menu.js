// A button that opens a few options beneath it. Escape or a press elsewhere closes them.
import {make} from "./dom.js"

/**
 * @param {string} title
 * @param {HTMLElement[]} options
 * @returns {HTMLDetailsElement}
 */
export function menu(title, ...options) {
  const opener = make("summary.action.plain", {}, title, make("span", {ariaHidden: "true"}, " ▾"))
  const el = make("details.menu", {}, opener, make("div", {}, ...options))
  const closeIfOutside = (/** @type {Event} */ event) => {
    if (!event.composedPath().includes(el)) el.open = false
  }
  el.ontoggle = () =>
    (el.open ? addEventListener : removeEventListener)("pointerdown", closeIfOutside, true)
  el.onkeydown = (/** @type {KeyboardEvent} */ event) => {
    if (event.key !== "Escape" || !el.open) return
    event.stopPropagation()
    el.open = false
    opener.focus()
  }
  return el
}
