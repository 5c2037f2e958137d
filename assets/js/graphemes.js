// Cutting users' text. A string's own `slice` counts UTF-16 units, and so can halve an emoji.
const SEGMENTER = new Intl.Segmenter()

/**
 * What a reader takes for single characters.
 * @param {string} text
 */
export const graphemes = (text) => Array.from(SEGMENTER.segment(text), ({segment}) => segment)

/**
 * @param {string} text
 * @param {number} most Characters, with the ellipsis. The first is always kept.
 */
export function cut(text, most) {
  const all = graphemes(text)
  return all.length <= Math.max(1, most) ? text : `${all.slice(0, Math.max(1, most - 1)).join("")}…`
}

/**
 * @param {string} title
 * @returns {string} Its first letters and digits, in words joined by hyphens.
 */
export function fileStem(title) {
  const words = title.match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu) ?? ["figure"]
  return graphemes(words.join("-")).slice(0, 60).join("").toLowerCase()
}

/**
 * Replaces what would keep an SVG from loading: control characters and halves of a pair.
 * @param {string} text
 */
export const fitForXml = (text) =>
  text.replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
