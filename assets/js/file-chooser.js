// Sends a file piece by piece, each when the server has taken the one before. Pieces follow the
// speed of the line, so that clicks and the heartbeat never queue behind one for long.
const SMALLEST = 2 ** 15, LARGEST = 2 ** 21 // bytes
const PIECE_MS = 500

const base64 = (blob) => new Promise((resolve, reject) => {
  const reader = new FileReader()
  reader.onload = () => resolve(reader.result.split(",")[1] ?? "")
  reader.onerror = () => reject(reader.error)
  reader.readAsDataURL(blob)
})

export function render({model, el}) {
  el.innerHTML = `<button type="button" class="choose"></button><input type="file" hidden>
    <p class="muted" hidden><span></span> <button type="button">Open it</button>
    <button type="button">Forget this file</button></p>`
  const [button, input, keeping] = el.children
  const [about, reopen, forget] = keeping.children
  let transfer = 0, hear = null, sending = false
  let last = null // the file last sent, and its ticket
  let kept = null // what the store holds, as far as this tab knows
  let turn = Promise.resolve() // the store is used by one task at a time, in order
  let tasks = 0 // that wait for the store, or use it
  const showBusy = () => { button.ariaBusy = String(sending || tasks > 0) }
  const inTurn = (task) => {
    tasks += 1
    showBusy()
    turn = turn.then(task).finally(() => { tasks -= 1; showBusy(); showKeeping() })
  }

  function showKeeping() {
    const open = model.memo.ticket, held = kept?.content && (!open || kept.ticket === open)
    const limit = `${model.kept_bytes / 1e6} MB`
    keeping.hidden = !open && !kept
    reopen.hidden = Boolean(open) || !held
    about.textContent = !open ? `This browser keeps ${held ? "" : "the settings of "}${kept?.name}.`
      : held ? "Kept in this browser."
      : model.memo.served ? ""
      : last?.file.size > model.kept_bytes ? `Over ${limit}, so a reload asks for it again.`
      : "Not kept, so a reload asks for it again."
  }

  // A file is kept only once the server could read it, so a bad one displaces nothing.
  async function remember() {
    const {ticket, name, settings} = model.memo
    if (!ticket) return
    if (kept?.ticket === ticket) {
      kept.settings = settings
      store.tabTicket = ticket
      return store.ifHeld(ticket, (held) => held.put(settings, "settings"))
    }
    const fits = last?.ticket === ticket && last.file.size <= model.kept_bytes
    const content = fits ? await last.file.arrayBuffer().catch(() => null) : null
    store.tabTicket = ticket
    const done = await store.keep({ticket, name, content}, settings)
    kept = {ticket, name, settings, content: done && content}
  }

  function bringBack() {
    const follows = Boolean(kept.content) && !model.memo.ticket
    model.send_msg({settings: kept.settings, file_follows: follows})
    if (follows) send(new File([kept.content], kept.name), kept.ticket)
  }

  async function start() {
    kept = await store.read()
    if (!kept || last) return
    const ours = store.tabTicket === kept.ticket
    // A tab that had another file of this name must not be given this one in its place.
    const linked = model.wanted === kept.name && (ours || !store.tabTicket)
    if (model.memo.ticket ? ours && model.memo.ticket === kept.ticket : model.wanted ? linked : ours) bringBack()
  }

  function show(share = null) {
    sending = share !== null
    showBusy()
    button.textContent = sending ? `Sending: ${Math.floor(100 * share)}%` : model.label
    button.style.setProperty("--sent", `${100 * (share ?? 0)}%`)
  }

  // Takes any File, whether chosen, dropped or kept. A newer one takes over.
  async function send(file, ticket = crypto.getRandomValues(new Uint32Array(3)).join("-")) {
    const mine = ++transfer
    last = {file, ticket}
    const ask = (message) => new Promise((resolve) => {
      if (mine !== transfer) return resolve(false)
      hear = resolve
      model.send_msg({transfer: mine, ...message})
    })
    show(0)
    let wanted = await ask({name: file.name, size: file.size, ticket})
    for (let sent = 0, length = SMALLEST; wanted;) {
      const piece = file.slice(sent, sent + length), start = performance.now()
      wanted = await ask(await base64(piece).then((data) => ({data}), () => ({unreadable: true})))
      sent += piece.size
      const quick = performance.now() - start < PIECE_MS
      length = quick ? Math.min(2 * length, LARGEST) : Math.max(length / 2, SMALLEST)
      if (wanted) show(sent / file.size)
    }
    if (mine === transfer) show()
  }

  model.on("msg:custom", (answer) => { if (answer.transfer === transfer) hear(answer.more) })
  model.on("label", () => show())
  model.on("memo", () => inTurn(remember))
  reopen.onclick = bringBack
  forget.onclick = () => inTurn(async () => {
    transfer += 1
    await store.ifHeld(model.memo.ticket ?? kept?.ticket, (held) => held.clear())
    kept = last = null
    model.send_msg({forget: true})
    show()
  })
  button.onclick = () => input.click()
  input.onchange = () => {
    if (input.files.length) send(input.files[0])
    input.value = "" // or the same file, mended, could not be chosen again
  }
  button.ondragover = (event) => event.preventDefault()
  button.ondrop = (event) => {
    event.preventDefault()
    if (event.dataTransfer.files.length) send(event.dataTransfer.files[0])
  }
  show()
  if (model.kept_bytes) inTurn(start)
}
