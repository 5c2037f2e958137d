// The last file opened, and its settings, in this browser's IndexedDB. A ticket ties the two
// together, and to the tab that opened them. Where storage is refused, nothing is kept.
const store = {
  // Resolves to what `act` returns once the transaction is over, or to null if it failed.
  run: (mode, act) => new Promise((resolve, reject) => {
    const opening = indexedDB.open("cdrodeo", 1)
    opening.onupgradeneeded = () => opening.result.createObjectStore("kept")
    opening.onerror = reject
    opening.onsuccess = () => {
      try {
        const transaction = opening.result.transaction("kept", mode)
        const outcome = act(transaction.objectStore("kept"))
        transaction.oncomplete = () => resolve(outcome)
        transaction.onabort = reject
      } catch (error) {
        reject(error)
      }
      opening.result.close()
    }
  }).catch(() => null),

  async read() {
    const found = await this.run("readonly", (kept) => [kept.get("file"), kept.get("settings"), kept.get("content")])
    // Release 0.2.0 kept the content as a Blob inside "file".
    return found?.[0].result ? {content: found[2].result, ...found[0].result, settings: found[1].result ?? ""} : null
  },

  // The content is an ArrayBuffer, since Safari's private windows refuse a Blob. It lies apart,
  // so that a look at the ticket does not load it.
  keep({content, ...file}, settings) {
    return this.run("readwrite", (kept) => [kept.put(file, "file"), kept.put(settings, "settings"), kept.put(content, "content")])
  },

  // Another tab may have opened another file since.
  ifHeld(ticket, act) {
    return this.run("readwrite", (kept) => {
      const held = kept.get("file")
      held.onsuccess = () => { if (held.result?.ticket === ticket) act(kept) }
    })
  },

  get tabTicket() {
    try { return sessionStorage.getItem("cdrodeo-ticket") } catch { return null }
  },

  set tabTicket(ticket) {
    try { sessionStorage.setItem("cdrodeo-ticket", ticket) } catch { /* a link still finds it */ }
  },
}

