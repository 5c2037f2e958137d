// Finds room on a plot for labels, one after another, so that none covers a mark or another label.

/**
 * @typedef {[number, number]} Point In pixels, from the top left.
 * @typedef {{left: number, top: number, width: number, height: number}} Box
 */

const REACHES = [11, 20, 34, 52, 76, 104] // from a point to its label's nearest edge
const BEARINGS = 16

/**
 * @param {Box} a
 * @param {Box} b
 */
export function sharedArea(a, b) {
  const across = Math.min(a.left + a.width, b.left + b.width) - Math.max(a.left, b.left)
  const down = Math.min(a.top + a.height, b.top + b.height) - Math.max(a.top, b.top)
  return Math.max(0, across) * Math.max(0, down)
}

/**
 * @param {Point} centre
 * @param {number} width
 * @param {number} height
 * @returns {Box}
 */
export function boxAround([x, y], width, height = width) {
  return {left: x - width / 2, top: y - height / 2, width, height}
}

export class LabelRoom {
  /** @param {Box} frame Labels stay inside it. */
  constructor(frame) {
    this.frame = frame
    /** @type {Box[]} */
    this.taken = []
  }

  /**
   * @param {Point} point
   * @param {number} size
   */
  keepClear(point, size) {
    this.taken.push(boxAround(point, size))
  }

  /** @param {Point[]} line */
  keepLineClear(line) {
    line.slice(1).forEach(([x, y], i) => {
      const [fromX, fromY] = line[i]
      const count = Math.ceil(Math.hypot(x - fromX, y - fromY) / 7)
      for (let k = 1; k <= count; k++) {
        this.keepClear([fromX + ((x - fromX) * k) / count, fromY + ((y - fromY) * k) / count], 7)
      }
    })
  }

  /**
   * How much of a box is covered, or out of the frame.
   * @param {Box} box
   */
  clash(box) {
    const outside = box.width * box.height - sharedArea(box, this.frame)
    return this.taken.reduce((sum, other) => sum + sharedArea(box, other), 4 * outside)
  }

  /**
   * Takes the first of some boxes that is free. If none is, a label that is `needed` takes the
   * least covered.
   * @param {Box[]} boxes
   * @param {boolean} needed
   */
  take(boxes, needed = false) {
    const free = boxes.find((box) => this.clash(box) < 0.01)
    const found =
      free ?? (needed ? boxes.reduce((a, b) => (this.clash(b) < this.clash(a) ? b : a)) : null)
    if (found) this.taken.push(found)
    return found
  }
}

/**
 * Boxes all around a point, the nearest first.
 * @param {Point} point
 * @param {number} width
 * @param {number} height
 * @param {number} farthest
 */
export function boxesBeside([x, y], width, height, farthest = Number.POSITIVE_INFINITY) {
  // Straight to the side, above and below read best, so every fourth bearing comes first.
  const turns = Array.from({length: BEARINGS}, (_, k) => k).sort((a, b) => (a % 4) - (b % 4))
  return REACHES.filter((reach) => reach <= farthest).flatMap((reach) =>
    turns.map((k) => {
      const angle = (2 * Math.PI * k) / BEARINGS
      const [right, down] = [Math.cos(angle), Math.sin(angle)]
      const longer = Math.max(Math.abs(right), Math.abs(down))
      const along = (/** @type {number} */ way, /** @type {number} */ size) =>
        way * reach + (way / longer) * (size / 2)
      return boxAround([x + along(right, width), y + along(down, height)], width, height)
    }),
  )
}
