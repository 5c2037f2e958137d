// After a script error, what is still on screen may be an old answer. It must not pass for the new.
import {button, make} from "./dom.js"

const FAILED = "drawing-failed"

/**
 * For whatever draws a whole answer into `el`. If that fails, or anything `watched` inside `el`
 * does, `el` is veiled under a message until the next answer is drawn.
 * @template {unknown[]} Arguments
 * @param {HTMLElement} el
 * @param {(...values: Arguments) => void} drawAnswer
 * @returns {(...values: Arguments) => void}
 */
export function guarded(el, drawAnswer) {
  const message = make(
    "p.failure",
    {role: "alert"},
    "This figure could not be drawn, so what is greyed out may be out of date. " +
      "Change a setting, or reload the page.",
  )
  el.addEventListener(FAILED, (event) => {
    event.stopPropagation()
    el.prepend(message)
  })
  return (...values) => {
    message.remove()
    try {
      drawAnswer(...values)
    } catch (error) {
      veil(el)
      reportError(error) // thrown, it would make Bokeh drop the rest of the server's message
    }
  }
}

/**
 * For whatever redraws a part of an answer. Its success lifts no veil: the part may be an old one.
 * @template {unknown[]} Arguments
 * @param {HTMLElement} el
 * @param {(...values: Arguments) => void} redraw
 * @returns {(...values: Arguments) => void}
 */
export function watched(el, redraw) {
  return (...values) => {
    try {
      redraw(...values)
    } catch (error) {
      veil(el)
      throw error
    }
  }
}

/**
 * Veils the nearest guarded element that holds `el`.
 * @param {HTMLElement} el
 */
export function veil(el) {
  el.dispatchEvent(new Event(FAILED, {bubbles: true}))
}

/**
 * After an error Bokeh drops the rest of a message, and the server never sends it again. Any part
 * of the page may then be old, and only a reload mends that.
 * @param {{apply_json_patch: (...values: unknown[]) => void}} page Bokeh's document.
 * @param {HTMLElement} el Where to put the message.
 */
export function guardPage(page, el) {
  const dialog = make(
    "dialog",
    {role: "alertdialog", ariaLabel: "This page is out of date"},
    make("h2", {}, "This page is out of date"),
    make("p", {}, "The browser could not show the last answer. Reloading keeps your settings."),
    button("Reload", () => location.reload(), ".main"),
  )
  dialog.oncancel = (/** @type {Event} */ event) => event.preventDefault()
  const apply = page.apply_json_patch.bind(page)
  page.apply_json_patch = (...values) => {
    try {
      apply(...values)
    } catch (error) {
      if (!dialog.open) el.appendChild(dialog).showModal()
      throw error
    }
  }
}
