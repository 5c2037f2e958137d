// The profiler's fields and draggable lines. It follows pace.js and profile-plot.js.
import {onDrag} from "./gesture.js"
import {guarded} from "./failures.js"

export function render({model, el}) {
  el.innerHTML = `<div class="others response"></div><div class="plots"></div><details><summary></summary><div class="others"></div></details>`
  const [response, grid, fold] = el.children, [summary, others] = fold.children
  let cells = new Map(), layout = null, plotWidth = 0
  let held = null // the line that the visitor has put somewhere, until the server agrees
  const pace = paced((name, text) => model.send_msg({name, text}))

  function moveTo(name, [at, text]) {
    const {input, svg} = cells.get(name)
    if (input.value === text) return
    held = {name, at, text}
    input.value = text
    placeMarker(svg, at, plotWidth)
    pace.move(name, text)
  }

  function field(parent, {name, colour, options, gaps}) {
    const cell = parent.appendChild(document.createElement("div"))
    cell.innerHTML = `<label><b></b></label>`
    cell.style.setProperty("--column", colour)
    const title = cell.querySelector("b"), input = document.createElement(options.length ? "select" : "input")
    title.textContent = title.title = name
    title.after(input)
    for (const option of options) input.add(new Option(option, option))
    input.setAttribute("aria-label", `w: ${name}`)
    if (gaps) Object.assign(input, {placeholder: "missing", title: "Leave it empty for a missing value"})
    input.oninput = () => { input.setCustomValidity(""); input.typing = !options.length }
    input.onchange = () => {
      held = null
      input.typing = false
      pace.release(name, input.value)
    }
    input.onblur = () => { input.typing = false; if (input.validity.customError) draw() }
    cells.set(name, {input})
    return cell
  }

  function addPlot({name, ...rest}) {
    const svg = shape(field(grid, {name, ...rest}), "svg", {tabindex: 0, role: "slider", "aria-label": `Move ${name}`})
    cells.get(name).svg = svg
    const plot = () => model.drawing.plots.find((one) => one.name === name)
    const nearest = (stops, at) => stops.reduce((a, b) => Math.abs(b[0] - at) < Math.abs(a[0] - at) ? b : a)
    const follow = (event) => {
      moveTo(name, nearest(plot().stops, (event.clientX - svg.getBoundingClientRect().left) / plotWidth))
    }
    onDrag(svg, (event, released) => {
      follow(event)
      if (released && held) pace.release(held.name, held.text)
    })
    svg.onkeydown = (event) => {
      const step = {ArrowLeft: -1, ArrowRight: 1}[event.key], {stops, at} = plot()
      if (!step) return
      event.preventDefault()
      const now = stops.indexOf(nearest(stops, held?.name === name ? held.at : at ?? 0.5))
      moveTo(name, stops[now + step] ?? stops[now])
    }
  }

  function build({plots, fields: all}) {
    const fields = all.filter((one) => !one.response)
    cells = new Map()
    held = layout = null
    grid.replaceChildren()
    others.replaceChildren()
    response.replaceChildren()
    for (const one of all) if (one.response) field(response, one)
    plots.forEach(addPlot)
    for (const one of fields) {
      const cell = field(others, one)
      if (!plots.length) continue
      const button = cell.appendChild(document.createElement("button"))
      Object.assign(button, {type: "button", textContent: "plot", title: `Plot ${one.name} too`})
      button.onclick = () => model.send_msg({focus: one.name})
    }
    const few = !plots.length && fields.length <= 12
    summary.textContent = `${fields.length} ${plots.length ? "other " : ""}predictor${fields.length > 1 ? "s" : ""}`
    summary.hidden = few
    fold.hidden = !fields.length
    fold.open = few
    grid.hidden = !plots.length
  }

  const draw = guarded(el, () => {
    const {plots = [], fields = [], axis} = model.drawing
    const wanted = JSON.stringify([plots, fields].map((some) => some.map((c) => [c.name, c.colour, c.options, c.gaps])))
    if (wanted !== layout) build({plots, fields})
    layout = wanted
    if (!pace.waiting) held = null
    for (const {name, text} of [...plots, ...fields]) {
      const {input} = cells.get(name)
      if (input.typing || held?.name === name) continue
      input.setCustomValidity("")
      input.value = text
    }
    if (!plots.length || !el.clientWidth) return
    const {rows, across, width} = arrange(plots.length, el.clientWidth)
    const height = rows > 1 ? Math.min(200, Math.max(150, (innerHeight - 400) / 2)) : 250
    plotWidth = width
    grid.style.cssText = `grid-template-columns: repeat(${across}, ${width}px); column-gap: ${GAP}px; padding-left: ${GUTTER}px`
    levelled(plots, width).forEach((plot, i) => {
      const {svg} = cells.get(plot.name), at = held?.name === plot.name ? held.at : plot.at
      svg.replaceChildren()
      Object.entries({width, height, "aria-valuetext": plot.brief}).forEach((pair) => svg.setAttribute(...pair))
      drawPlot(svg, {...plot, at}, axis, width, height, i % across === 0)
    })
  })

  grid.portrait = () => model.drawing?.plots?.length ? sheetPortrait(model.drawing) : null
  model.on("drawing", () => { answered(); draw() })
  model.on("msg:custom", ({name, problem}) => {
    cells.get(name)?.input.setCustomValidity(problem)
    cells.get(name)?.input.reportValidity()
  })
  let seenWidth = 0
  new ResizeObserver(() => {
    if (el.clientWidth !== seenWidth) requestAnimationFrame(draw)
    seenWidth = el.clientWidth
  }).observe(el)
  draw()
}
