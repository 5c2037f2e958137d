// One bubble for the whole page. It explains the <abbr> that is pointed at, focused or tapped.
function offerMeanings() {
  const bubble = document.body.appendChild(document.createElement("div"))
  Object.assign(bubble, {role: "tooltip", hidden: true})
  bubble.style.cssText = `position: fixed; z-index: 2000; width: max-content; max-width: min(20rem, 100vw - 40px); padding: 6px 10px;
    font: 0.875rem/1.35 system-ui, sans-serif; color: white; background: #263442; border: 1px solid #fff5; border-radius: 6px; pointer-events: none`
  function follow(event) {
    const word = event.composedPath().find((node) => node.tagName === "ABBR")
    if (word?.title) { // or the browser would show it a second time
      word.dataset.meaning = word.title
      word.removeAttribute("title")
    }
    bubble.hidden = !word?.dataset.meaning
    if (bubble.hidden) return
    bubble.textContent = word.dataset.meaning
    const {left, top, bottom} = word.getBoundingClientRect(), {offsetWidth, offsetHeight} = bubble
    bubble.style.left = `${Math.max(8, Math.min(left, innerWidth - offsetWidth - 8))}px`
    bubble.style.top = `${bottom + offsetHeight + 14 > innerHeight ? top - offsetHeight - 6 : bottom + 6}px`
  }
  for (const type of ["pointermove", "click"]) addEventListener(type, follow, true)
  // Focus that moves within one component is not reported outside it, but the key that moved it is.
  addEventListener("focusin", follow, true)
  addEventListener("keyup", (event) => event.key === "Escape" ? bubble.hidden = true : event.key === "Tab" && follow(event), true)
  addEventListener("wheel", () => { bubble.hidden = true }, {passive: true})
}
