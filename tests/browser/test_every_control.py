"""Presses every control that the page offers, and then those that a press brings into view."""

import re
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit

import pytest

from dashboards.session.tabs import TABS
from scripts.browser import settle

# What can be pressed now, by [region, kind, name]: the screen first, and the top bar last.
FIND = """() => {
    const CONTROL = `button, input, select, textarea, summary, [role=button], [role=combobox]`
    const within = (root) => [...root.querySelectorAll("*")]
        .flatMap((el) => el.shadowRoot ? [el, ...within(el.shadowRoot)] : [el])
    const inside = (el, what) => Boolean(el)
        && Boolean(el.closest(what) || inside(el.getRootNode().host, what))
    const regionOf = (el) => ["dialog", ".presenter", ".sidebar", ".header"]
        .find((region) => inside(el, region)) ?? "screen"
    const nameOf = (el) => el.closest(".MuiCardHeader-root")?.textContent || el.ariaLabel
        || el.labels?.[0]?.textContent || el.ariaLabelledByElements?.[0]?.textContent
        || el.textContent || el.title || el.placeholder || ""
    const all = within(document), modal = all.some((el) => el.matches("dialog:modal"))
    const usable = all.filter((el) => el.matches(CONTROL) && el.checkVisibility()
        && el.getBoundingClientRect().right > 0 && getComputedStyle(el).visibility === "visible"
        && !el.matches(":disabled, [aria-disabled=true], [aria-hidden=true], [role=tab]")
        && !el.matches("[role=combobox] *, .option ~ .option")
        && !inside(el, "[inert], .status, .waiting") && (!modal || inside(el, "dialog")))
    // The chosen button of a group comes after the others, so that its press undoes theirs.
    const place = (el) => el.ariaPressed === "true"
        ? usable.findLastIndex((other) => other.parentNode === el.parentNode) + 0.5
        : usable.indexOf(el)
    const rank = (el) => [".sidebar", ".header"].indexOf(regionOf(el))
    window.controls = new Map()
    for (const el of usable.toSorted((a, b) => rank(a) - rank(b) || place(a) - place(b))) {
        const kind = el.role === "combobox" ? el.role : el.type ?? "button"
        const name = nameOf(el).replace(/ -?[\\d.,]+| \\(.*\\)/g, "").trim()
        const key = (twin) => JSON.stringify([regionOf(el), kind, name, twin])
        let twin = 0
        while (controls.has(key(twin))) twin += 1
        controls.set(key(twin), el)
    }
    return [...controls.keys()].map((key) => JSON.parse(key))
}"""


ROWS = "".join(f"{i % 7},{i * i % 11},{i / 4}\n" for i in range(40))
SMALL_FILE = {"name": "small.csv", "mimeType": "text/csv", "buffer": f"u,v,y\n{ROWS}".encode()}


class Control(NamedTuple):
    region: str
    kind: str
    name: str
    twin: int  # how many like it come before it


class Visitor:
    def __init__(self, page, log):
        self.page, self.log, self.log_start = page, log, len(log.read_text())
        self.seen, self.pressed, self.missed = set(), [], []
        self.tab = None

    def controls(self):
        return [Control(*found) for found in self.page.evaluate(FIND)]

    def open(self, tab):
        self.tab = tab
        self.seen = {control for control in self.seen if control.region != "screen"}
        self.page.get_by_role("tab", name=tab).click()
        self.wait()

    def press_new(self, regions, opener=None):
        new = [c for c in self.controls() if c not in self.seen and c.region in regions]
        self.seen.update(new)
        address = self.page.url
        for control in new:
            if not self.reach(control, opener, address):
                self.missed.append((self.tab, control))
                continue
            entry, data = self.history_entry(), self.data()
            self.press(control)
            if self.history_entry() != entry:  # it led to another tab, lesson or experiment
                self.page.go_back()
                self.wait()
            if control.region == "screen" and self.data() != data:  # it may be large
                self.load(address)
            self.press_new(regions, opener=control)

    def history_entry(self):
        return self.page.evaluate("navigation.currentEntry.index")

    def data(self):
        fields = parse_qs(urlsplit(self.page.url).query)
        return [fields.get(name) for name in ("data", "sample", "example", "n")]

    def load(self, address):
        self.page.evaluate("sessionStorage.clear()")
        self.page.goto(address)
        self.wait()

    def reach(self, control, opener, address):
        """An earlier press may have taken it away."""
        for reload in (False, True):
            if reload:
                self.load(address)
            if control not in (present := self.controls()) and opener in present:
                self.press(opener)
            if control in self.controls():
                return True
        return False

    def press(self, control):
        page = self.page
        element = page.evaluate_handle("key => controls.get(JSON.stringify(key))", list(control))
        element = element.as_element()
        if control.kind == "combobox":
            box = element.bounding_box()  # by its arrow, since the middle may hold a chip
            element.click(position={"x": box["width"] - 12, "y": box["height"] / 2}, force=True)
            others = page.locator(
                ".MuiMenu-list .MuiMenuItem-root:not(.Mui-selected, .Mui-disabled)"
            )
            page.locator(".MuiMenu-list").wait_for()
            if others.count():
                others.first.click()
            # Not by Escape, which is lost if the answer redraws the item that has the focus.
            page.locator(".MuiMenu-root .MuiBackdrop-root").evaluate_all("all => all[0]?.click()")
            page.locator(".MuiMenu-list").wait_for(state="hidden")
        elif control.kind == "select-one":
            element.select_option(
                index=element.evaluate("el => (el.selectedIndex + 1) % el.length")
            )
        elif control.kind == "range":
            element.press(
                "ArrowRight" if element.evaluate("el => el.value == el.min") else "ArrowLeft"
            )
        elif control.kind in ("text", "number", "textarea"):
            was_empty = not element.input_value()
            self.enter(element, "1")
            if was_empty:
                self.wait()
                self.enter(element, "")
        elif element.evaluate("el => el.matches('.choose')"):
            with page.expect_file_chooser() as opened:
                element.evaluate("el => el.click()")
            opened.value.set_files(SMALL_FILE)
        else:
            element.evaluate("el => el.click()")
        self.pressed.append(control.name)
        self.wait()
        said = self.log.read_text()[self.log_start :]
        assert not re.search("Traceback|Error|ERROR|WARNING|(?<!User)Warning", said), (
            f"{control}:\n{said}"
        )

    def enter(self, field, text):
        field.fill(text)
        field.press("Enter")

    def wait(self):
        page = self.page
        page.wait_for_function("window.serverIsDone && Bokeh.documents[0].is_idle")
        while self.tab == "Experiments" and not page.evaluate("serverIsDone()"):
            page.locator(".status[data-status=busy] button").evaluate_all("all => all[0]?.click()")
        settle(page)


SMALL = "?v=1&n=500&d1=2&sample=penguins"


@pytest.fixture
def arrive(visit, server):
    visitors = []

    def open_app(query):
        visitors.append(
            Visitor(
                visit(query, permissions=["clipboard-write"], reduced_motion="reduce"), server.log
            )
        )
        visitors[-1].wait()
        return visitors[-1]

    yield open_app
    assert [visitor.missed for visitor in visitors] == [[]]


@pytest.mark.parametrize("source", ["example", "sample"])
def test_no_control_of_a_screen_causes_an_error(arrive, source):
    query = f"{SMALL}&data={source}&lesson=window"  # Learn's contents page has only links
    visitor = arrive(query + "&estimator=studentized" * (source == "sample"))
    for tab, needs in TABS.items():
        if needs.data or source == "example":
            visitor.open(tab.capitalize())
            visitor.press_new(["screen", *[".sidebar"] * (needs.sidebar != "settings")])
    assert {"Play", "Show decoys", "report.html"} <= set(visitor.pressed)


def test_no_control_of_the_sidebar_causes_an_error(arrive):
    visitor = arrive(SMALL)
    visitor.press_new([".sidebar"])
    expected = {"New sample", "Walk", "Response y", "Choose a file", "How to read the file"}
    assert expected <= set(visitor.pressed)


def test_no_control_of_the_top_bar_or_the_presenter_causes_an_error(arrive):
    visitor = arrive(SMALL)
    visitor.press_new([".header", "dialog", ".presenter"])
    assert {"Copy link", "New sample", "Stop presenting"} <= set(visitor.pressed)
