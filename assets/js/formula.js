// TeX as SVG, by the MathJax that ships with Bokeh. It is large, so it loads on first use.
// Panel's KaTeX pane draws MathML, whose root signs vanish on machines without a maths font.
let loading = null

function mathjax() {
  loading ??= new Promise((resolve, reject) => {
    const script = document.createElement("script")
    script.src = document.querySelector('script[src*="/bokeh.min.js"]').src.replace("/bokeh.min", "/bokeh-mathjax.min")
    script.onload = () => resolve(Bokeh.require("models/text/mathjax"))
    script.onerror = reject
    document.head.append(script)
  })
  return loading
}

export function render({model, el}) {
  async function show() {
    const {tex2svg} = await mathjax()
    const drawing = tex2svg(model.tex, {display: true}).querySelector("svg")
    drawing.setAttribute("aria-label", model.tex)
    el.replaceChildren(drawing)
  }
  model.on("tex", show)
  show()
}
