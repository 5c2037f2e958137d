// Work that is too dear to do unasked: what it would add, and the button that asks for it.
import {button, make, setText} from "./dom.js"

/** @typedef {{label?: string, note?: string}} Offer From dashboards/screens/explore/budget.py. */

export class OfferLine {
  /** @param {() => void} accept */
  constructor(accept) {
    this.note = make("span")
    this.button = button("", accept)
    const words = make("p", {}, make("b", {}, "Slow at these settings. "), this.note)
    this.el = make("div.offer", {hidden: true, role: "status"}, words, this.button)
  }

  /**
   * @param {Offer} offer Empty if there is none.
   * @param {boolean} awaited Whether another may follow. Its room is then kept, so nothing jumps.
   */
  show({label, note}, awaited = false) {
    this.el.hidden = !label && (this.el.hidden || !awaited)
    this.el.style.visibility = label ? "" : "hidden"
    if (!label) return
    setText(this.note, note)
    setText(this.button, label)
  }
}
