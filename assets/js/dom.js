// Small tools that the figures share. Users' text goes only into text nodes and attributes.

// make("p.note", {title: "…"}, "text", child). Keys with a dash, and `role`, are attributes.
export function make(kind, properties = {}, ...children) {
  const [tag, ...classes] = kind.split(".")
  const node = document.createElement(tag)
  node.classList.add(...classes)
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-") || name === "role") node.setAttribute(name, value)
    else node[name] = value
  }
  node.append(...children.filter(Boolean))
  return node
}

export const button = (label, onclick, kind = "") => make(`button.action${kind}`, {type: "button", onclick}, label)

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text
}

// Buttons of which one is pressed. Returns the element and a way to press another.
export function choices(label, words, choose) {
  const buttons = words.map((word, i) => make("button", {type: "button", onclick: () => choose(i)}, word))
  const press = (chosen) => buttons.forEach((one, i) => { one.ariaPressed = i === chosen })
  return [make("span.choices", {role: "group", "aria-label": label}, ...buttons), press]
}

// A labelled select. Returns the element and a way to offer its options.
export function picker(label, choose) {
  const select = make("select", {ariaLabel: label, onchange: () => choose(select.selectedIndex, select.value)})
  const el = make("label", {}, `${label} `, select)
  const offer = (options, chosen) => {
    if (options.join("\n") !== select.offered) select.replaceChildren(...options.map((one) => new Option(one, one)))
    select.offered = options.join("\n")
    select.selectedIndex = chosen
  }
  return [el, offer]
}

// Undoes `pack` in dashboards/ui/packing.py.
export function unpack(packed) {
  const {arrays, body} = typeof packed === "string" ? JSON.parse(packed) : packed
  const decoded = arrays.map(([kind, text]) => {
    const binary = atob(text), bytes = new Uint8Array(binary.length)
    for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i)
    return kind === "u1" ? bytes : new Float32Array(bytes.buffer)
  })
  const restore = (value) => {
    if (value === null || typeof value !== "object") return value
    if ("$array" in value) return decoded[value.$array]
    for (const key of Object.keys(value)) value[key] = restore(value[key])
    return value
  }
  return restore(body)
}

export const nearest = (values, wanted) =>
  values.reduce((best, value, i) => Math.abs(value - wanted) < Math.abs(values[best] - wanted) ? i : best, 0)

export const digits = (value, count) => `${+value.toPrecision(count)}`.replace("-", "−")

export const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches
