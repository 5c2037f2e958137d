// Says when the server is gone, and reloads once it is back: the address holds the state.
//
// After a laptop's sleep the socket may be dead without ever closing, and a busy server is just as
// silent. A plain request tells them apart, since a busy server leaves that waiting too. Patience
// is counted in beats, not read from the clock, which jumps in sleep and in a hidden tab.
const BEAT_MS = 1000
const BEATS_BETWEEN_QUESTIONS = 2
const BEATS_BEFORE_NOTICE = 5
// Requests in a row that were answered within a beat while the socket stayed silent.
const PROOF = {usual: 6, withFile: 30}

export function render({model, el, view}) {
  el.innerHTML = `
    <div class="waiting" role="status" hidden>
      <span>Waiting for the server, which is busy or out of reach.</span>
      <button type="button">Reload</button>
    </div>
    <dialog role="alertdialog" aria-labelledby="title" tabindex="-1" autofocus>
      <h2 id="title">The connection to the server is lost</h2>
      <p>This page will come back by itself, with your settings, when the server answers.</p>
      <p class="file">If this browser has not kept your file, you will be asked for it again.</p>
    </dialog>`
  const [waiting, dialog, file] = [".waiting", "dialog", ".file"].map((s) => el.querySelector(s))
  const page = view.model.document
  const listeners = new Map()
  let asked = 0, beats = 0, silent = 0, proof = 0, request = null
  let closed = false, refused = false, leaving = false

  function show() {
    const lost = closed || refused
    waiting.hidden = lost || silent < BEATS_BEFORE_NOTICE
    file.hidden = !model.holds_file
    if (lost && !dialog.open) dialog.showModal()
    if (!lost) dialog.close()
  }

  function reload() {
    leaving = true
    location.reload()
  }

  async function tryPlainRequest() {
    const sentAt = beats
    request = new AbortController()
    const options = {cache: "no-store", redirect: "error", signal: request.signal}
    const giveUp = setTimeout(() => request.abort(), 5 * BEAT_MS)
    const answered = await fetch(`${location.pathname.replace(/\/$/, "")}/metadata`, options)
      .then((response) => response.ok, () => false)
    clearTimeout(giveUp)
    const timedOut = request.signal.aborted
    request = null
    if (!closed && !silent) return
    refused = !answered && (refused || !timedOut)
    proof = answered && beats === sentAt ? proof + 1 : 0
    if (answered && (closed || proof >= (model.holds_file ? PROOF.withFile : PROOF.usual))) reload()
    else show()
  }

  function beat() {
    if (leaving || !(closed || page.is_idle)) return
    beats += 1
    if (silent) silent += 1
    if ((closed || silent > 2) && !request) tryPlainRequest()
    if (!closed && beats % BEATS_BETWEEN_QUESTIONS === 0) {
      silent ||= 1
      model.send_msg(++asked)
    }
    show()
  }

  model.on("msg:custom", ({question, working}) => {
    silent = proof = 0
    refused = false
    listeners.get(question)?.(!working)
    listeners.delete(question)
    show()
  })
  page.on_event("connection_lost", () => {
    closed = true
    show()
  })
  // Resolves once the server has dealt with all that was sent so far: true if no work is left.
  window.serverIsDone = () => new Promise((resolve) => {
    listeners.set(++asked, resolve)
    model.send_msg(asked)
  })
  waiting.querySelector("button").onclick = reload
  dialog.oncancel = (event) => event.preventDefault()
  const timer = setInterval(beat, BEAT_MS)
  model.on("remove", () => clearInterval(timer))
}
