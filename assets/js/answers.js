// What was answered in this tab of the browser, so that going back or reloading loses none of it.

/** @param {(store: Storage) => unknown} use */
function inThisTab(use) {
  try {
    return use(sessionStorage)
  } catch {
    return null // the browser keeps nothing
  }
}

/**
 * @param {string} question Its name, which no other has.
 * @returns {{get: () => any, set: (answer: unknown) => void}} An open question's answer is null.
 */
export function keptAnswer(question) {
  const key = `cdrodeo-answer-${question}`
  return {
    get: () => inThisTab((store) => JSON.parse(store.getItem(key) ?? "null")),
    set: (answer) => inThisTab((store) => store.setItem(key, JSON.stringify(answer))),
  }
}
