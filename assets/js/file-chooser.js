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
  el.innerHTML = `<button type="button"></button><input type="file" hidden>`
  const [button, input] = el.children
  let transfer = 0, hear = null

  function show(share = null) {
    button.textContent = share === null ? model.label : `Sending: ${Math.floor(100 * share)}%`
    button.style.setProperty("--sent", `${100 * (share ?? 0)}%`)
  }

  // Takes any File, whether chosen, dropped or kept. A newer one takes over.
  async function send(file) {
    const mine = ++transfer
    const ask = (message) => new Promise((resolve) => {
      if (mine !== transfer) return resolve(false)
      hear = resolve
      model.send_msg({transfer: mine, ...message})
    })
    show(0)
    let wanted = await ask({name: file.name, size: file.size})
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
}
