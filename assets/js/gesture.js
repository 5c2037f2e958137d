// Dragging on a plot, told apart from a finger that came to scroll.

const SLACK = 14 // pixels that a finger may stray before it has a direction

/**
 * A mouse drags at once. A finger drags once it has clearly slid sideways, or taps by lifting
 * where it landed. One that sets off up or down is left to the browser for good.
 * @param {HTMLElement} el
 * @param {(event: PointerEvent, released: boolean) => void} drag
 */
export function onDrag(el, drag) {
  /** @type {{start: PointerEvent, last: PointerEvent | null} | null} */
  let held = null
  el.addEventListener("pointerdown", (event) => {
    if (event.button || !event.isPrimary) return
    el.setPointerCapture(event.pointerId)
    held = {start: event, last: event.pointerType === "mouse" ? event : null}
    if (held.last) drag(event, false)
  })
  el.addEventListener("pointermove", (event) => {
    if (event.pointerId !== held?.start.pointerId) return
    const across = Math.abs(event.clientX - held.start.clientX)
    const along = Math.abs(event.clientY - held.start.clientY)
    if (held.last || (across > SLACK && across > 1.5 * along)) {
      held.last = event
      drag(event, false)
    } else if (along > SLACK) held = null
  })
  el.addEventListener("pointerup", (event) => {
    if (event.pointerId !== held?.start.pointerId) return
    held = null
    drag(event, true)
  })
  el.addEventListener("pointercancel", () => {
    if (held?.last) drag(held.last, true)
    held = null
  })
}
