import numpy as np
import pytest
from playwright.sync_api import expect

from rodeo_core import CDRodeo, examples, ideal
from scripts.browser import charted, settle

MASKED = "?example=formula&mean=3*x1^2&sd=0.5&n=20000&w.x1=1&w.y=3"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    settle(page)


def saved(page, visit, path):
    with page.expect_download() as download:
        page.get_by_role("button", name="Save as a page").click()
    download.value.save_as(path)
    return visit(address=path.as_uri(), offline=True)


def test_the_ideal_is_marked_on_the_path_and_moves_nothing_as_it_comes(visit):
    page = visit("?n=20000&seed=17&w.x1=0.2")
    page.locator(".head").first.wait_for()
    before = page.locator(".stage").bounding_box()
    settle(page)
    expect(page.locator(".head").first).to_contain_text("matters")
    expect(page.locator(".head").last).to_contain_text("narrowed, about right")
    assert page.locator(".stage").bounding_box() == before
    model = examples.get("b", 3)
    X, Y = model.sample(20_000, seed=17)
    est = CDRodeo(standardize=False).fit(X, Y, f_x=model.marginal_pdf(X))
    best = ideal(est, [0.2, 0, 0], 0, truth=model).bandwidth
    # Equal bandwidths are drawn a hair apart.
    np.testing.assert_allclose(charted(page, "path", "ideals")["y"], best, rtol=0.06)


def test_a_spoilt_estimate_is_explained_pinned_saved_and_mended(visit, tmp_path):
    page = visit(MASKED)
    settle(page)
    card, note = page.locator(".head").last, page.locator(".note-line.alarm")
    expect(card).to_contain_text("too wide")
    expect(note.locator(".remedy")).to_be_visible()

    press(page, "Masked")
    expect(page.locator(".why")).to_contain_text("A masked signal")
    others = charted(page, "path", "others")["ys"]
    assert len(others) == 20 * 4 and len({tuple(walk) for walk in others}) > 3
    assert charted(page, "landscape", "untested")["y"][0] > 3

    press(page, "Pin")
    copy = saved(page, visit, tmp_path / "why.html")
    expect(copy.locator(".note-line.alarm")).to_contain_text("Masked")
    expect(copy.locator(".why")).to_contain_text("A masked signal")
    expect(copy.locator(".notes button")).to_have_count(0)

    note.locator(".remedy").click()
    expect(page.locator(".pinned")).to_contain_text("y resisted → narrowed")
    press(page, "Slices")
    expect(note).to_have_count(0)
    copy = saved(page, visit, tmp_path / "slices.html")
    expect(copy.locator(".pinned")).to_have_text(page.locator(".pinned").inner_text())
    assert max(charted(copy, "slice:y", "ghost")["y"]) > 0


def test_an_edge_is_no_false_alarm(visit):
    page = visit("?example=c&d1=2&w.x2=0.95")
    settle(page)
    expect(page.locator(".notes")).to_contain_text("The walk was right to narrow it")
    expect(page.locator(".alarm")).to_have_count(0)


def test_the_step_on_screen_is_that_of_the_link_after_a_view_without_a_player(visit):
    page = visit("?n=5000")
    settle(page)
    for name in ("First step", "Next step", "Tuning", "Slices"):
        press(page, name)
    assert "step=1" in page.url
    expect(page.locator(".counter")).to_contain_text("step 1 of")


def test_space_plays_after_a_click_but_presses_a_button_that_was_tabbed_to(visit):
    page = visit("?n=5000")
    settle(page)
    press(page, "Slices")
    page.keyboard.press("Space")
    expect(page.get_by_label("Pause")).to_be_visible()
    press(page, "Last step")
    press(page, "Slices")
    page.keyboard.press("Tab")
    tabbed_to = page.locator(".choices button:focus").inner_text()
    page.keyboard.press("Space")
    expect(page.get_by_role("button", name=tabbed_to, exact=True, pressed=True)).to_be_visible()


@pytest.mark.parametrize(
    ("query", "motion", "plays"),
    [("", "no-preference", True), ("", "reduce", False), ("?v=1", "no-preference", False)],
)
def test_a_bare_address_plays_once_unless_motion_is_reduced(visit, query, motion, plays):
    page = visit(query, reduced_motion=motion)
    settle(page)
    assert page.get_by_label("Pause").is_visible() == plays
    page.get_by_label("Speed").select_option("4")
    expect(page.locator(".sentence")).to_contain_text("The walk has ended")
    press(page, "Why")
    expect(page.get_by_label("Play", exact=True)).to_be_visible()


def test_the_player_is_under_the_path(visit):
    page = visit("?n=5000", width=1280, height=720)
    settle(page)
    path, play = (page.locator(part).bounding_box() for part in (".path", "button.play"))
    assert path["x"] < play["x"] < path["x"] + path["width"]
    assert 0 <= play["y"] - path["y"] - path["height"] < 20


def test_slices_name_their_axes(visit):
    page = visit("?n=5000")
    settle(page)
    spec = page.locator('[data-chart="slice:x1"]').evaluate("e => e.chart.spec")
    assert (spec["x"]["label"], spec["y"]["label"]) == ("x1", "density")


def test_only_a_column_has_a_hue(visit):
    page = visit("?n=5000&view=why&focus=x2")
    settle(page)
    drawn = page.locator(".chart:visible").evaluate_all(
        """charts => charts.flatMap(({chart}) => Object.entries(chart.spec.layers))
            .filter(([name]) => ["phases", "zones", "deciding"].includes(name))
            .flatMap(([, layer]) => JSON.stringify(layer).match(/#[0-9a-f]{6}/g))"""
    )
    own = charted(page, "path", "tips")["fill_color"][1]
    assert len(drawn) >= 3 and all(c == own or c[1:3] == c[3:5] == c[5:] for c in drawn)


def test_a_dear_map_is_offered_and_comes_at_a_click(visit):
    page = visit("?d1=3&n=100000&beta=0.95&view=map")
    settle(page)
    expect(page.locator(".sweeps .lead")).to_contain_text("so far")
    press(page, "Fill in the map")
    expect(page.locator(".sweeps .lead")).not_to_contain_text("so far")
    expect(page.get_by_role("button", name="Fill in the map")).to_have_count(0)
