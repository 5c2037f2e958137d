"""Phones, keyboards and screen readers."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from scripts.browser import PHONE, charted, open_tab, settle


def test_on_a_phone_the_welcome_leads_on_and_everything_can_be_reached(visit):
    page = visit(**PHONE)
    settle(page)
    plot = page.locator('[data-chart="slice:x1"]')
    plot.evaluate("el => el.scrollIntoView({block: 'center'})")  # from under the pinned player
    plot.tap(position={"x": 150, "y": 40})
    expect(page.get_by_label("w: x1")).not_to_have_value("0")
    page.get_by_role("button", name="Learn the idea").tap()
    page.get_by_role("link", name="Why one window fails").tap()
    page.locator("abbr:visible", has_text=re.compile("^bandwidth")).first.tap()
    expect(page.get_by_role("tooltip")).to_contain_text("how far along one column")
    for tab in ("learn", "explore", "relevance"):
        page.get_by_label("Tab", exact=True).select_option(tab)
        settle(page)
        expect(page.get_by_role("button", name="Copy link")).to_be_in_viewport(ratio=1)
        assert page.locator(".main-scroll").evaluate("e => e.scrollWidth <= e.clientWidth")
        if tab == "explore":
            page.get_by_role("button", name="Open drawer").tap()
            page.get_by_role("button", name="Sample", exact=True).tap()
            expect(page).to_have_url(re.compile("data=sample"))
            page.touchscreen.tap(PHONE["width"] - 10, 400)  # beside the drawer, which closes it
    assert page.locator(".headline:visible").bounding_box()["width"] > 300

    page.goto(page.url.split("?")[0])
    settle(page)
    expect(page.get_by_label("Welcome", exact=True)).to_have_count(0)


def test_on_a_tablet_the_sidebar_starts_closed(visit):
    page = visit("?v=1", width=820, height=1180)
    expect(page.get_by_role("button", name="Open drawer")).to_be_visible()


def test_the_player_takes_keys_from_anywhere_and_respects_reduced_motion(visit):
    page = visit("?v=1", reduced_motion="reduce")
    settle(page)
    expect(page.get_by_label("Welcome", exact=True)).to_have_count(0)
    for key, step in [("Home", 0), ("ArrowRight", 1), ("ArrowRight", 2), ("ArrowLeft", 1)]:
        page.keyboard.press(key)
        expect(page.locator(".counter")).to_contain_text(f"step {step} of")
    page.get_by_label("w: x1").press("End")
    expect(page.locator(".counter")).to_contain_text("step 1 of")
    page.get_by_label("w: x1").blur()
    page.keyboard.press("Space")
    moments = set()
    while len(moments) < 3 and page.get_by_label("Pause").is_visible():
        moments.add(charted(page, "path", "tips")["x"][0])
    assert len(moments) > 1 and all(moment == int(moment) for moment in moments)


@pytest.mark.parametrize(
    ("theme", "tabs"), [("default", ["Data", "Distribution", "Export"]), ("dark", ["Relevance"])]
)
def test_axe_finds_nothing_serious_in_our_own_markup(visit, theme, tabs):
    page = visit(f"?theme={theme}&sample=penguins")

    def check():
        settle(page)
        faults = [
            (violation["id"], node["html"][:150])
            for violation in Axe().run(page).response["violations"]
            for node in violation["nodes"]
            if violation["impact"] in ("serious", "critical") and "Mui" not in node["html"]
        ]
        assert faults == []

    check()
    open_tab(page, "Learn")
    check()
    page.get_by_role("link", name="You are the Rodeo").click()
    settle(page)
    check()
    page.locator(".option").first.click()
    check()
    open_tab(page, "Data")
    page.get_by_role("button", name="Sample", exact=True).click()
    for tab in tabs:
        open_tab(page, tab)
        check()
