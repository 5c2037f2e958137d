// A diagnosis with no server. Pressing a card's cause shows that column's test.

/**
 * @param {any} Report The class that plays a walk.
 * @param {HTMLElement} parent
 * @param {any} scene
 * @param {[string, object][]} notes By column.
 * @param {Map<string, object>} whys By column.
 */
export function showDiagnosis(Report, parent, scene, notes, whys) {
  /** @param {string | undefined} name */
  const show = (name) => {
    const why = whys.get(name ?? "")
    if (!why) return
    report.figure.findings = {notes: new Map(notes), why}
    report.load({...scene, landscape: {...scene.landscape, ...why}}, null)
  }
  /** @param {{why?: string, focus?: string}} wanted */
  const wish = ({why, focus}) => show(why ?? focus)
  const report = new Report({wish})
  parent.append(report.headline, report.warnings, report.figure.el)
  show(scene.landscape.column)
}
