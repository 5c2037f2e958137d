import pandas as pd
from playwright.sync_api import expect

from dashboards.views.lessons.catalogue import LESSONS
from scripts.browser import choose, drawn, settle, type_into


def test_every_lesson_opens_and_leads_to_explore(visit):
    page, formulas = visit("?tab=learn"), set()
    for number, lesson in enumerate(LESSONS.values(), 1):
        page.get_by_role("button", name=f"{number}. {lesson.title}").click()
        expect(page.get_by_role("heading", name=lesson.title)).to_be_visible()
        settle(page)
        formula = page.locator(".formula svg")
        assert (
            formula.locator("path").count() > 10 and not formula.locator("[data-mjx-error]").count()
        )
        formulas.add(formula.get_attribute("aria-label"))
        expect(page.locator(".bk-Figure:visible, .ranking:visible").first).to_be_visible()
    assert len(formulas) == len(LESSONS)

    page.get_by_role("button", name="5. Why both steps").click()
    settle(page)
    page.get_by_role("button", name="Open in Explore").click()
    expect(page.locator(".headline:visible")).to_contain_text("0.322")
    assert "walk=direct" in page.url and "w.y=0.75" in page.url


def test_a_copied_link_restores_the_screen(visit):
    page = visit("?seed=many&d1=2", permissions=["clipboard-read", "clipboard-write"])
    expect(page.get_by_text("seed=many was ignored")).to_be_visible()
    settle(page)
    choose(page, "Example", "two peaks")
    settle(page)
    type_into(page, "a value", "-1")
    type_into(page, "w: x1", "-0.35")
    settle(page)
    page.get_by_label("Step", exact=True).fill("3")
    settle(page)
    page.get_by_role("button", name="Copy link").click()
    copy = visit(address=page.evaluate("navigator.clipboard.readText()"))
    settle(copy)
    assert copy.url == page.url and "step=3" in copy.url
    assert drawn(copy, "slice:y")["estimate"] == drawn(page, "slice:y")["estimate"]
    expect(copy.locator(".sentence")).to_have_text(page.locator(".sentence").inner_text())


def test_the_player_takes_keys_and_respects_reduced_motion(visit):
    page = visit(reduced_motion="reduce")
    settle(page)
    page.get_by_label("Walk player").focus()
    for key, step in [("Home", 0), ("ArrowRight", 1), ("ArrowRight", 2), ("ArrowLeft", 1)]:
        page.keyboard.press(key)
        expect(page.locator(".counter")).to_contain_text(f"step {step} of")
    page.keyboard.press("Space")
    moments = set()
    while len(moments) < 3:
        moments.add(drawn(page, "path-heads")["x"][0])
        assert page.get_by_label("Pause").is_visible()
    assert all(moment == int(moment) for moment in moments)


def test_an_experiment_draws_and_downloads(visit, tmp_path):
    page = visit("?tab=experiments&experiment=curse")
    expect(page.get_by_text("Finished:")).to_be_visible()
    expect(page.locator(".bk-Figure:visible")).to_have_count(1)
    with page.expect_download() as download:
        page.get_by_role("button", name="experiment.csv").click()
    assert len(pd.read_csv(download.value.path())) == 11 * 12
