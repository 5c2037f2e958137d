// The keys that a presenter's clicker sends.

/** @type {Record<string, 1 | -1 | undefined>} */
const CLICKS = {PageDown: 1, ArrowRight: 1, PageUp: -1, ArrowLeft: -1}
const KEEPS_ALL_KEYS = "textarea, dialog *, [role=dialog] *, [role=menuitem], [role=option]"
const KEEPS_ARROWS = "input, select, [role=combobox]"

/**
 * It hears them before a walk's player does, for as long as `el` is on show.
 * @param {HTMLElement} el
 * @param {(by: 1 | -1) => void} move
 * @returns {() => void} Ends the listening.
 */
export function listenToClicker(el, move) {
  /** @param {KeyboardEvent} event */
  const hear = (event) => {
    const by = CLICKS[event.key]
    const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey
    if (!by || modified || !el.checkVisibility()) return
    const [target] = event.composedPath()
    const keepers = event.key.startsWith("Arrow")
      ? `${KEEPS_ALL_KEYS}, ${KEEPS_ARROWS}`
      : KEEPS_ALL_KEYS
    if (target instanceof Element && target.matches(keepers)) return
    event.preventDefault()
    event.stopImmediatePropagation()
    if (!event.repeat) move(by)
  }
  addEventListener("keydown", hear, true)
  return () => removeEventListener("keydown", hear, true)
}
