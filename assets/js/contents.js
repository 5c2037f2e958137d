// The contents page in the app, where its links open their pages without a reload.
import {listenToClicker} from "./clicker.js"

export class Contents {
  /**
   * @param {HTMLElement} parent
   * @param {string} markup From dashboards/views/lessons/contents.py.
   * @param {(wish: {lesson?: string, exercise?: string}) => void} go
   */
  constructor(parent, markup, go) {
    parent.innerHTML = markup
    const links = [...parent.querySelectorAll("a")]
    for (const link of links) {
      link.onclick = (event) => {
        if (event.ctrlKey || event.metaKey || event.shiftKey) return // a new tab or window
        event.preventDefault()
        go({...link.dataset})
      }
    }
    this.remove = listenToClicker(parent, (by) => by > 0 && links[0]?.click())
  }
}
