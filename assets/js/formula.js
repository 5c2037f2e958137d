// TeX as SVG, by the MathJax that ships with Bokeh. It is large, so it loads on first use.
// Panel's KaTeX pane draws MathML, whose root signs vanish on machines without a maths font.
let loadingMathJax = null

async function typeset(tex) {
  loadingMathJax ??= new Promise((resolve, reject) => {
    const src = document.querySelector('script[src*="bokeh.min.js"]').src.replace("bokeh.min", "bokeh-mathjax.min")
    document.head.append(make("script", {src, onload: () => resolve(Bokeh.require("models/text/mathjax")), onerror: reject}))
  })
  const drawing = (await loadingMathJax).tex2svg(tex, {display: true}).querySelector("svg")
  drawing.setAttribute("aria-label", tex)
  return drawing
}
