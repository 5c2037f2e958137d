// Keeps the address bar equal to the state. Back and Forward are passed on to the server.
const placeOf = (query) => {
  const fields = new URLSearchParams(query)
  return ["tab", "lesson", "experiment"].map((name) => fields.get(name)).join()
}

function keepAddress(model) {
  let turns = model.turns

  // A change of tab, lesson or experiment makes an entry in the history. Others amend the last.
  function update(mayPush = true) {
    if (model.turns < turns) return // the server has yet to follow Back or Forward
    const write = mayPush && placeOf(model.query) !== placeOf(location.search) ? "pushState" : "replaceState"
    history[write](null, "", `${location.pathname}?${model.query}${model.dark ? "&theme=dark" : ""}`)
  }

  function turn() {
    turns += 1
    model.send_msg(location.search.slice(1))
  }

  model.on(["query", "turns", "dark"], () => update())
  addEventListener("popstate", turn)
  model.on("remove", () => removeEventListener("popstate", turn))
  update(false)
}
