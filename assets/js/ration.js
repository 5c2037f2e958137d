// Safari throws once a page has written its history 100 times in 30 seconds. These allow 90.
const BURST = 40
const REFILL_MS = 600

/**
 * Runs `write` at once while the ration lasts. Later calls are merged into one that waits its
 * turn, so `write` must look up for itself what is newest. If it throws, it is tried again.
 * @param {() => void} write
 * @returns {() => void}
 */
export function rationed(write) {
  let spent = 0
  let waiting = false

  function refill() {
    spent -= 1
    if (spent) setTimeout(refill, REFILL_MS)
    if (waiting) ask()
  }

  function ask() {
    waiting = spent >= BURST
    if (waiting) return
    if (!spent) setTimeout(refill, REFILL_MS)
    spent += 1
    try {
      write()
    } catch (error) {
      waiting = true
      console.warn(error)
    }
  }

  return ask
}
