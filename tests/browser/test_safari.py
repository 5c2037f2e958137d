"""Safari's limits, imitated in Chromium."""

from playwright.sync_api import expect

from scripts.browser import settle, upload

FEW_WRITES = """
const times = []
for (const name of ["pushState", "replaceState"]) {
    const write = history[name].bind(history)
    history[name] = (...values) => {
        if (times.at(-100) > performance.now() - 30000) throw new DOMException("", "SecurityError")
        times.push(performance.now())
        write(...values)
    }
}"""
NO_BLOBS = """
const put = IDBObjectStore.prototype.put
IDBObjectStore.prototype.put = function (value, key) {
    if ([value, ...Object.values(value ?? {})].some((part) => part instanceof Blob)) {
        throw new DOMException("", "DataCloneError")
    }
    return put.call(this, value, key)
}"""
MANY_ADDRESSES = """() => {
    const bar = [...Bokeh.documents[0].all_models].find((model) => "turns" in model.attributes)
    for (let seed = 1; seed <= 150; seed++) bar.setv({query: `v=1&seed=${seed}`}, {sync: false})
}"""
KEEP_AS_IN_0_2_0 = """(text) => new Promise((resolve) => {
    indexedDB.open("cdrodeo").onsuccess = ({target}) => {
        const kept = target.result.transaction("kept", "readwrite").objectStore("kept")
        const ticket = sessionStorage.getItem("cdrodeo-ticket")
        kept.delete("content")
        kept.put({ticket, name: "rows.csv", content: new Blob([text])}, "file").onsuccess = resolve
    }
}).then(() => null)"""


def rows(count):
    return "x,y\n" + "".join(f"{i / 7},{i * 37 % 41 / 3}\n" for i in range(count))


def test_the_address_catches_up_after_more_changes_than_safari_allows(visit):
    page = visit("?v=1&n=500", before=lambda page: page.add_init_script(FEW_WRITES))
    settle(page)
    page.evaluate(MANY_ADDRESSES)
    page.wait_for_function("location.search === '?v=1&seed=150'")


def test_a_file_is_kept_where_blobs_are_refused(visit, tmp_path):
    (tmp_path / "rows.csv").write_text(rows(60))
    page = visit("?data=upload", before=lambda page: page.add_init_script(NO_BLOBS))
    upload(page, tmp_path / "rows.csv")
    expect(page.get_by_text("Kept in this browser.")).to_be_visible()
    page.reload()
    expect(page.get_by_text("rows.csv: 60 rows")).to_be_visible()


def test_a_file_kept_as_a_blob_still_opens(visit, tmp_path):
    (tmp_path / "rows.csv").write_text(rows(60))
    page = visit("?data=upload")
    upload(page, tmp_path / "rows.csv")
    expect(page.get_by_text("Kept in this browser.")).to_be_visible()
    page.evaluate(KEEP_AS_IN_0_2_0, rows(70))
    page.reload()
    expect(page.get_by_text("rows.csv: 70 rows")).to_be_visible()
