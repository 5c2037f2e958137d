from itertools import combinations

import pytest
from playwright.sync_api import expect

from scripts.browser import PHONE, charted, settle

MASKED = "?example=formula&mean=3*x1^2&sd=0.5&n=20000&w.x1=1&w.y=3"


def walker(page):
    box = page.locator(".error-plane .walker").bounding_box()
    return box["x"], box["y"]


def label(page, text):
    return page.locator(".error-plane .label", has_text=text)


def test_the_walk_crosses_the_plane_in_step_with_the_player(visit):
    page = visit("?v=1")
    settle(page)
    page.get_by_role("button", name="Error", exact=True).click()
    expect(label(page, "RevDir ends: error 0.018")).to_be_visible()
    settle(page)
    end = walker(page)
    page.get_by_role("button", name="First step").click()
    expect(label(page, "RevDir ends")).to_be_hidden()
    expect(page.locator(".chapters [aria-current]")).to_contain_text("x1 and y fire")
    start = walker(page)
    assert end[0] < start[0] and end[1] < start[1]  # x1 narrower, and x2 wider
    page.get_by_role("button", name="Next step").click()
    assert walker(page)[0] == start[0] and end[1] < walker(page)[1] < start[1]
    expect(page.locator(".chapters [aria-current]")).to_contain_text("widen up to the cap")
    settle(page)
    before, after = charted(page, "blur and noise", "noise")["y"]
    assert after < before


def test_choices_keep_the_model_and_reach_the_link_and_the_saved_page(visit, tmp_path):
    page = visit(f"{MASKED}&view=error")
    expect(page.locator(".error-verdict")).to_contain_text("Masked")
    page.get_by_label("Direct", exact=True).check()
    expect(label(page, "Direct: error 0.39")).to_be_visible()
    settle(page)
    page.get_by_label("Across", exact=True).select_option("y")
    expect(page.locator(".axis-title")).to_contain_text(["of y", "of x1"])
    page.wait_for_url(
        lambda url: all(f in url for f in ("over=direct", "across=y&up=x1", "mean=3"))
    )
    with page.expect_download() as download:
        page.get_by_role("button", name="Save as a page").click()
    download.value.save_as(tmp_path / "walk.html")

    saved = visit(address=(tmp_path / "walk.html").as_uri())
    expect(label(saved, "Direct: error 0.39")).to_be_visible()
    expect(saved.locator(".axis-title")).to_contain_text(["of y", "of x1"])
    expect(saved.locator(".error-verdict")).to_contain_text("Masked")
    saved.get_by_label("best single h").check()
    expect(label(saved, "best single h: error")).to_be_visible()
    end = walker(saved)
    saved.get_by_role("button", name="First step").click()
    assert walker(saved) != end


@pytest.mark.parametrize("screen", [{"width": 1280, "height": 720}, PHONE])
def test_no_label_covers_another(visit, screen):
    page = visit("?view=error&over=direct-reverse-single&present=none", **screen)
    expect(label(page, "Reverse: error")).to_be_visible()
    settle(page)
    boxes = page.locator(".error-plane .label text:visible").evaluate_all(
        "all => all.map((el) => el.getBoundingClientRect().toJSON())"
    )
    assert len(boxes) > 10
    for a, b in combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        assert min(across, min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])) < 1


@pytest.mark.parametrize(
    ("screen", "chart"), [({"width": 1280, "height": 720}, "blur and noise"), (PHONE, "error")]
)
def test_nine_cards_leave_the_charts_on_the_first_screen(visit, screen, chart):
    page = visit("?d1=8&view=error", **screen)
    expect(page.locator(".error-verdict")).to_contain_text("Stop: ")
    settle(page)
    box = page.locator(f"[data-chart='{chart}']").bounding_box()
    assert box["y"] + box["height"] <= page.locator(".deck").bounding_box()["y"]


def test_a_table_opens_its_slices_instead(visit):
    page = visit("?data=sample&sample=penguins&view=error")
    expect(page.locator(".explore .warnings")).to_contain_text("a table lacks")
    expect(page.get_by_role("button", name="Error", exact=True)).to_be_hidden()
    page.get_by_role("button", name="Slices", exact=True).click()
    expect(page.locator(".explore .warnings")).not_to_contain_text("a table lacks")
