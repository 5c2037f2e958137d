// On a card with no truth behind it: how steady the column's ending is over resamples.
import {make} from "./dom.js"

/**
 * @typedef {object} Note What dashboards/views/walk/notes.py says of one column.
 * @property {number} [ideal] Its ideal bandwidth.
 * @property {string} [width] Its own, against that.
 * @property {boolean} [wrong] Whether it is read wrongly, which is an alarm.
 * @property {boolean} [spoils] Whether its bandwidth spoils the estimate, which is one too.
 * @property {string} [lead] What is remarkable about it, if anything is.
 * @property {string} [cause]
 * @property {string} [text]
 * @property {boolean} [seeking] Whether remedies are still to be tried.
 * @property {{label: string, tried: string} | null} [remedy]
 * @property {string} [summary] On the last response: the whole walk in a line.
 *
 * @typedef {((wish: object) => void) | null} Wish Null on a page that cannot answer.
 */

/**
 * It leads to the column's test, if there is anyone to ask.
 * @param {string} name
 * @param {Note} note
 * @param {Wish} wish
 */
export function causeOf(name, {cause, text}, wish) {
  if (!wish) return make("b.cause", {}, cause)
  const title = `${cause}: ${text} Press to see why.`
  return make("button.cause", {type: "button", title, onclick: () => wish({why: name})}, cause)
}

export class CardNote {
  /**
   * @param {string} name
   * @param {Wish} wish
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
    const shown = JSON.stringify([note, awaited && !note])
    if (shown === this.shown) return
    this.shown = shown
    if (!note?.text)
      return this.el.replaceChildren(make("span.muted", {}, awaited && "Resampling…"))
    const [said, ...unit] = note.text.split(/(?= resamples$)/) // a narrow card keeps the count
    const cause = causeOf(this.name, note, this.wish)
    this.el.replaceChildren(cause, `: ${said}`, make("span.unit", {}, ...unit))
  }
}
