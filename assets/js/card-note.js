// What the diagnosis says of one column. Its room is set aside when the walk is drawn.
import {button, make} from "./dom.js"

/**
 * @typedef {object} Note
 * @property {string} cause
 * @property {string} text
 * @property {boolean} [seeking] Whether remedies are still to be tried.
 * @property {{label: string, tried: string} | null} [remedy]
 */

/** @param {string | undefined} verdict */
export const isWrong = (verdict) => verdict === "miss" || verdict === "false alarm"

export class CardNote {
  /**
   * @param {string} name
   * @param {(wish: object) => void} wish
   */
  constructor(name, wish) {
    this.name = name
    this.wish = wish
    this.el = make("div.card-note", {hidden: true})
    this.shown = ""
  }

  /**
   * @param {Note | undefined} note
   * @param {boolean} awaited Whether the server is still working on it.
   */
  show(note, awaited) {
    const shown = JSON.stringify([note, awaited && (!note || note.seeking)])
    if (shown === this.shown) return
    this.shown = shown
    if (!note) return this.el.replaceChildren(aside(awaited ? "Trying other samples…" : ""))
    const title = `${note.cause}: ${note.text} Press to see why.`
    const onclick = () => this.wish({why: this.name})
    const cause = make("button.cause", {type: "button", title, onclick}, note.cause)
    const [said, ...unit] = note.text.split(/(?= resamples\.?$)/) // a narrow card keeps the count
    this.el.replaceChildren(
      make("div.reason", {}, cause, `: ${said}`, make("span.unit", {}, ...unit)),
    )
    if (note.remedy) {
      const offer = button(note.remedy.label, () => this.wish({remedy: this.name}), ".remedy")
      offer.title = `${note.remedy.label}. ${note.remedy.tried}`
      this.el.append(offer)
    } else if (note.remedy === null) this.el.append(aside("No remedy that was tried works."))
    else if (note.seeking && awaited) this.el.append(aside("Trying remedies…"))
  }
}

/** @param {string} text */
const aside = (text) => make("span.muted", {}, text)
