import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from rodeo_core import CDRodeo, StudentizedRodeo, examples
from scripts.browser import charted, choose, drag, settle, type_into, upload

MODEL = examples.get("b", 3)
X, Y = MODEL.sample(100_000, seed=0)
OPENING = CDRodeo(standardize=False).fit(X, Y, f_x=MODEL.marginal_pdf(X))


def assert_shows(page, estimator, x, y, step=-1):
    """Each slice is the library's estimate at that step's bandwidths. Returns their heights."""
    settle(page)
    h, heights = estimator.trace(x, y).steps[step].bandwidth, []
    for j, cut in enumerate(estimator.slices(x, y)):
        points = np.where(np.arange(len(h)) == j, cut.grid[:, None], [*x, y])
        expected = estimator.probe(points[:, :-1], points[:, -1], h).estimate
        heights.append(charted(page, f"slice:{cut.column}", "estimate")["y"])
        np.testing.assert_allclose(heights[-1], expected, rtol=1e-4, atol=1e-9)
    return np.array(heights)


def test_sliders_and_clicks_redraw_the_slices(visit):
    page = visit()
    assert_shows(page, OPENING, [0, 0, 0], 0)
    assert page.locator(".main-scroll").evaluate("e => e.scrollHeight <= e.clientHeight")

    for slider, position in [("a strictness", 25), ("β step", 40), ("h₀ start", 20)]:
        page.get_by_role("slider", name=slider).fill(str(position))
    h0 = float(page.get_by_label("h₀ value").input_value())
    assert_shows(page, OPENING.retuned(a=0.5, beta=0.7, h0=h0), [0, 0, 0], 0)
    for knob in ("a value", "β value", "h₀ value"):
        page.locator(".knob", has=page.get_by_label(knob)).last.get_by_role("button").click()
    assert_shows(page, OPENING, [0, 0, 0], 0)

    expect(page.locator('[data-chart^="rows:"], .test:visible')).to_have_count(0)
    page.locator(".menu summary").click()
    page.get_by_label("Rows", exact=True).check()
    page.get_by_label("Tests", exact=True).check()
    page.wait_for_url(lambda url: "scatter=True&tests=True" in url)
    expect(page.locator(".outcome").first).to_have_text("fires at deciding step 5")
    settle(page)
    drag(page, "rows:x1", (0.5, 0.5), (0.6, 0.4))
    settle(page)
    x1, y = (float(page.get_by_label(f"w: {name}").input_value()) for name in ("x1", "y"))
    assert 0.4 < x1 < 0.7 and 0.4 < y < 0.8
    type_into(page, "w: y", "many")
    page.get_by_label("w: y").and_(page.locator(":invalid")).wait_for()
    type_into(page, "w: y", "0.4")
    assert_shows(page, OPENING, [x1, 0, 0], 0.4)


def test_figures_follow_a_slider_and_w_while_they_are_held(visit):
    page = visit()
    settle(page)
    box = page.get_by_role("slider", name="a strictness").bounding_box()
    page.mouse.move(box["x"] + 0.45 * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"], box["y"] + box["height"] / 2, steps=25)
    page.wait_for_url(lambda url: "&a=5" in url)
    assert_shows(page, OPENING.retuned(a=5), [0, 0, 0], 0)
    page.mouse.up()
    drag(page, "slice:x2", (0.5, 0.5), (0.75, 0.5), release=False)
    page.wait_for_url(lambda url: "w.x2=1.35" in url)
    assert_shows(page, OPENING.retuned(a=5), [0, 1.35, 0], 0)


def test_the_estimate_follows_the_walk_without_the_server(visit, tmp_path):
    page = visit()
    end = assert_shows(page, OPENING, [0, 0, 0], 0)
    own = charted(page, "slice:x1", "own")["y"]
    np.testing.assert_allclose(own, OPENING.slices([0, 0, 0], 0)[0].estimate, rtol=1e-4, atol=1e-9)
    page.get_by_label("First step").click()
    start, first = (
        assert_shows(page, OPENING, [0, 0, 0], 0, step=0),
        OPENING.trace([0, 0, 0], 0).steps[0],
    )
    assert (np.abs(end - start).max(axis=1) > 0.1).all()
    assert charted(page, "slice:x1", "w")["y"] == [pytest.approx(first.estimate)]
    assert np.isnan(charted(page, "slice:x1", "own")["y"]).all()
    expect(page.locator(".headline")).to_contain_text(f"{first.estimate:.3f}")
    expect(page.locator(".head").first).to_contain_text("h = 0.34, as at the start")
    with page.expect_download() as download:
        page.get_by_role("button", name="Save as a page").click()
    download.value.save_as(tmp_path / "walk.html")

    page.add_script_tag(content="fetch = () => new Promise(() => {})")  # or the page would reload
    page.evaluate("() => { WebSocket.prototype.send = () => {} }")
    for each in (page, visit(address=(tmp_path / "walk.html").as_uri(), offline=True)):
        expect(each.locator(".counter")).to_contain_text("step 0 of")
        each.get_by_label("Speed").select_option("4")
        each.get_by_label("Play", exact=True).click()
        expect(each.locator(".sentence")).to_contain_text("The walk has ended")
        np.testing.assert_allclose(charted(each, "slice:x1", "estimate")["y"], end[0])


def test_an_uploaded_table_is_shown_in_its_own_names_and_units(visit, tmp_path):
    x, y = examples.get("correlated", 2).sample(800, seed=0)
    frame = pd.DataFrame(
        {"watts": 450 + 9 * y[:, 0], "heat": 20 + 7 * x[:, 0], "bar": 1013 + x[:, 1]}
    )
    frame.round(2).to_csv(tmp_path / "plant.csv", index=False)
    page = visit()
    upload(page, tmp_path / "plant.csv", y="heat")
    choose(page, "Response y", "watts")
    page.get_by_role("tab", name="Explore").click()
    expect(page.locator(".headline:visible")).to_contain_text("density of watts")
    settle(page)
    w = [float(page.get_by_label(f"w: {name}").input_value()) for name in ("heat", "bar", "watts")]
    est = StudentizedRodeo().fit(frame[["heat", "bar"]].round(2), frame["watts"].round(2))
    assert_shows(page, est, w[:2], w[2])
    ticks = page.locator('[data-chart="slice:bar"]').evaluate("e => e.chart.spec.x.ticks")
    assert all(1010 <= float(text) <= 1016 for _, text in ticks)
    assert charted(page, "path", "labels")["text"][0].startswith("▼ heat ×")
    assert np.isnan(charted(page, "slice:bar", "own")["y"]).all()
    page.locator(".menu summary").click()
    page.get_by_label("A walk per point").check()
    settle(page)
    own = est.slices(w[:2], w[2])[1].estimate
    np.testing.assert_allclose(charted(page, "slice:bar", "own")["y"], own, rtol=1e-4)


def test_twelve_predictors_fit_a_projector(visit):
    page = visit("?d1=12&n=5000&present=example-d1-n-a", width=1280, height=720)
    settle(page)
    expect(page.locator(".column")).to_have_count(13)
    for part in page.locator(".column, .path, .transport").all():
        expect(part).to_be_in_viewport(ratio=0.99)
    assert page.locator(".main-scroll").evaluate("e => e.scrollHeight <= e.clientHeight")


def test_long_work_can_be_cancelled_and_other_visitors_are_untouched(visit):
    page, other = visit("?v=1&d1=8&fx=both"), visit()
    expect(page.get_by_role("combobox", name="Density of x")).to_be_visible()
    page.get_by_text("More options").click(force=True)  # its button lies over the title
    expect(page.get_by_role("combobox", name="Density of x")).to_be_hidden()
    expect(page.get_by_text("should take about")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Estimate f_X").click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("button", name="Run again")).to_be_visible()
    assert_shows(other, OPENING, [0, 0, 0], 0)
