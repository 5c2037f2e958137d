// A walk against the ideal, in lines: its alarms and other remarks, or else one that sums it up.
import {causeOf} from "./card-note.js"
import {button, make} from "./dom.js"

/**
 * @typedef {import("./card-note.js").Note} Note
 * @typedef {{names: string[], note: Note}} Remark
 */

/** @param {Note} note */
const isAlarm = ({wrong, spoils}) => Boolean(wrong || spoils)

/**
 * Columns of which the same is said share a line. Alarms come first.
 * @param {Map<string, Note>} notes
 * @returns {Remark[]}
 */
export function remarksOf(notes) {
  /** @type {Map<string, Remark>} */
  const remarks = new Map()
  for (const [name, note] of notes) {
    if (!note.lead) continue
    const said = JSON.stringify([note.lead, note.cause, note.text])
    const remark = remarks.get(said) ?? {names: [], note}
    remark.names.push(name)
    remarks.set(said, remark)
  }
  return [...remarks.values()].sort((a, b) => +isAlarm(b.note) - +isAlarm(a.note))
}

export class NoteLines {
  /** @param {import("./card-note.js").Wish} wish */
  constructor(wish) {
    this.wish = wish
    this.el = make("div.notes", {hidden: true, role: "status"})
    this.shown = ""
  }

  /**
   * While w is dragged the lines keep their height, or the plot would move under the pointer.
   * @param {boolean} held
   */
  hold(held) {
    this.el.style.height = held ? this.el.style.height || `${this.el.offsetHeight}px` : ""
  }

  /**
   * @param {Map<string, Note>} notes
   * @param {boolean} awaited Whether the server is still working on them.
   */
  show(notes, awaited) {
    const remarks = remarksOf(notes)
    const summary = [...notes.values()].find((note) => note.summary)?.summary
    const shown = JSON.stringify([remarks, summary, awaited])
    if (shown === this.shown) return
    this.shown = shown
    const waiting = make("p.muted", {}, awaited && "Holding the walk against the truth…")
    const plain = make("div.note-line", {}, summary ? make("p", {}, summary) : waiting)
    this.el.replaceChildren(
      ...(remarks.length ? remarks.map((remark) => this.line(remark, awaited)) : [plain]),
    )
  }

  /**
   * @param {Remark} remark
   * @param {boolean} awaited
   */
  line({names, note}, awaited) {
    const [name = ""] = names
    const words = make(
      "p",
      {},
      make("span.names", {}, `${names.join(", ")} · `),
      make("span.remark", {}, `${note.lead} `),
      ...(note.cause ? [causeOf(name, note, this.wish), ": "] : []),
      note.text,
    )
    if (!isAlarm(note)) return make("div.note-line", {}, words)
    return make("div.note-line.alarm", {}, words, this.remedy(name, note, awaited))
  }

  /**
   * @param {string} name
   * @param {Note} note
   * @param {boolean} awaited
   */
  remedy(name, {cause, seeking, remedy}, awaited) {
    const {wish} = this
    if (remedy && wish) {
      const offer = button(remedy.label, () => wish({remedy: name}), ".remedy")
      offer.title = `${remedy.label}. ${remedy.tried}`
      return offer
    }
    if (remedy) return make("span", {title: remedy.tried}, `Remedy: ${remedy.label}.`)
    const work = cause ? seeking && "Trying remedies…" : "Trying other samples…"
    return make("span.muted", {}, remedy === null ? "No remedy tried works." : awaited && work)
  }
}
