// Keeps the address bar equal to the state, and copies it.
const place = (query) => {
  const fields = new URLSearchParams(query)
  return ["tab", "lesson", "experiment"].map((name) => fields.get(name)).join()
}

export function render({model, el}) {
  const button = el.appendChild(document.createElement("button"))
  button.type = "button"
  button.textContent = "Copy link"

  let turns = model.turns

  // A change of tab, lesson or experiment makes an entry in the history. Others amend the last.
  function updateAddress(mayPush = true) {
    if (model.turns < turns) return // the server has yet to follow Back or Forward
    const theme = new URLSearchParams(location.search).get("theme")
    const suffix = theme ? `&theme=${encodeURIComponent(theme)}` : ""
    const write = mayPush && place(model.query) !== place(location.search) ? "pushState" : "replaceState"
    history[write](null, "", `${location.pathname}?${model.query}${suffix}`)
    button.title = model.tooltip
  }

  function turn() {
    turns += 1
    model.send_msg(location.search.slice(1))
  }

  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(location.href)
      button.textContent = "Copied"
      setTimeout(() => { button.textContent = "Copy link" }, 1500)
    } catch {
      // Browsers keep the clipboard from pages that a class reaches over plain http.
      prompt("Copy this link:", location.href)
    }
  }
  model.on(["query", "tooltip", "turns"], () => updateAddress())
  addEventListener("popstate", turn)
  model.on("remove", () => removeEventListener("popstate", turn))
  updateAddress(false)
}
