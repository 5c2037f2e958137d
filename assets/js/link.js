// Keeps the address bar equal to the state, and copies it.
export function render({model, el}) {
  const button = el.appendChild(document.createElement("button"))
  button.type = "button"
  button.textContent = "Copy link"

  function updateAddress() {
    const theme = new URLSearchParams(location.search).get("theme")
    const suffix = theme ? `&theme=${encodeURIComponent(theme)}` : ""
    history.replaceState(null, "", `${location.pathname}?${model.query}${suffix}`)
    button.title = model.tooltip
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
  model.on(["query", "tooltip"], updateAddress)
  updateAddress()
}
