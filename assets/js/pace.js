// Sends a moving value to the server with one question under way at a time. Of the values that
// come meanwhile only the newest is kept, so nothing queues and no answer is cancelled by the next.
// Whatever draws the answer calls `answered`.
export const answered = () => dispatchEvent(new Event("figure-answered"))

export function paced(send) {
  const LONGEST_WAIT = 1500 // ms, after which a question is taken to have gone unanswered
  let unsent = null, awaited = null
  function flush() {
    clearTimeout(awaited)
    awaited = unsent && setTimeout(flush, LONGEST_WAIT)
    if (unsent) send(...unsent)
    unsent = null
  }
  addEventListener("figure-answered", flush)
  return {
    get waiting() {
      return Boolean(awaited)
    },
    move(...value) {
      unsent = value
      if (!awaited) flush()
    },
    release(...value) {
      unsent = value
      flush()
    },
  }
}
