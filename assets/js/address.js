// Keeps the address bar equal to the state. Back and Forward are passed on to the server.
import {rationed} from "./ration.js"

const placeOf = (query) => {
  const fields = new URLSearchParams(query)
  return ["tab", "lesson", "exercise", "experiment"].map((name) => fields.get(name)).join()
}

const addressOf = (model, query = model.query) => new URL(`?${query}${model.dark ? "&theme=dark" : ""}`, location.href).href

function keepAddress(model) {
  let turns = model.turns, mayPush = false

  // A change of tab, lesson, exercise or experiment makes an entry in the history. Others amend the last.
  const update = rationed(() => {
    if (model.turns < turns) return // the server has yet to follow Back or Forward
    const write = mayPush && placeOf(model.query) !== placeOf(location.search) ? "pushState" : "replaceState"
    history[write](null, "", addressOf(model))
  })

  function turn() {
    turns += 1
    model.send_msg(location.search.slice(1))
  }

  model.on(["query", "turns", "dark"], update)
  addEventListener("popstate", turn)
  model.on("remove", () => removeEventListener("popstate", turn))
  update()
  mayPush = true
}
