// Marks the method's words in a text, so that meanings.js can explain them. It needs GLOSSARY.

// The symbol "a" is also a word, so it counts only when it stands alone in its element.
const TERM = new RegExp(
  `(?<![\\p{L}\\d_])(${Object.keys(GLOSSARY).filter((term) => term !== "a").sort((a, b) => b.length - a.length).join("|")})` +
  `(?:(?<=\\p{L}{3})s)?(?![\\p{L}\\d_₀])`, "giu")
const MEANINGS = new Map(Object.entries(GLOSSARY).map(([term, meaning]) => [term.toLowerCase(), meaning]))

function term(name, shown = name) {
  const parts = name === "f_X" ? ["f", make("sub", {}, "X")] : [shown]
  return make("abbr", {tabIndex: 0, "data-meaning": MEANINGS.get(name.toLowerCase())}, ...parts)
}

// Each term is marked where it first occurs in `element`, unless it was `seen` before.
// One in bold is being introduced, and f_X needs typesetting, so those always are.
function explained(element, seen = new Set()) {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT), nodes = []
  while (walker.nextNode()) nodes.push(walker.currentNode)
  for (const node of nodes) {
    if (node.parentElement.closest("abbr, button, select")) continue
    const text = node.textContent, pieces = []
    let done = 0
    for (const {0: shown, 1: name, index} of text.matchAll(text === "a" ? /(a)/g : TERM)) {
      if (seen.has(name.toLowerCase()) && name !== "f_X" && node.parentElement.tagName !== "STRONG") continue
      seen.add(name.toLowerCase())
      pieces.push(text.slice(done, index), term(name, shown))
      done = index + shown.length
    }
    if (done) node.replaceWith(...pieces, text.slice(done))
  }
  return element
}
