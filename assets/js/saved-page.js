// A walk saved as a page, with its diagnosis and any pinned walk.
import {make, unpack} from "./dom.js"
import {guarded} from "./failures.js"
import {differences, ghostOf} from "./pin.js"

/**
 * The server makes the page, but only the browser knows what is pinned.
 * @param {string} page
 * @param {string} packed The pinned scene, or nothing.
 */
export function withPin(page, packed) {
  const held = make("script", {type: "application/json", id: "pinned"}, packed).outerHTML
  const end = page.lastIndexOf("</body>")
  return packed ? page.slice(0, end) + held + page.slice(end) : page
}

/**
 * @param {any} Report The class that plays a walk.
 * @param {any} scene
 * @param {number | null} step
 * @param {{notes: object, why: object | null}} found
 */
export function showSaved(Report, scene, step, {notes, why}) {
  const parent = /** @type {HTMLElement} */ (document.querySelector("main"))
  const report = new Report()
  parent.append(report.headline, report.warnings, report.figure.el)
  guarded(parent, () => {
    const packed = document.getElementById("pinned")?.textContent
    const pinned = packed && unpack(packed)
    report.figure.ghost = pinned && ghostOf(pinned, scene)
    if (report.figure.ghost) {
      const lead = [make("i"), make("b", {}, "Pinned. ")]
      report.warnings.after(make("p.pinned", {}, ...lead, differences(pinned, scene)))
    }
    report.figure.findings = {notes: new Map(Object.entries(notes)), why}
    report.load(scene, step)
  })()
}
