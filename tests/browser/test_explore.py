import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from rodeo_core import CDRodeo, StudentizedRodeo, examples
from scripts.browser import choose, drawn, settle, type_into, upload

MODEL = examples.get("b", 3)
X, Y = MODEL.sample(100_000, seed=0)
OPENING = CDRodeo(standardize=False).fit(X, Y, f_x=MODEL.marginal_pdf(X))


def assert_shows(page, estimator, x, y):
    settle(page)
    for cut in estimator.slices(x, y):
        np.testing.assert_allclose(
            drawn(page, f"slice:{cut.column}")["estimate"], cut.estimate, rtol=1e-4
        )
    trace = estimator.trace(x, y)
    path = np.array([step.bandwidth / trace.unit for step in trace.steps]).T
    np.testing.assert_allclose(drawn(page, "path")["ys"], path, rtol=0.05)


def test_sliders_and_clicks_redraw_the_slices(visit):
    page = visit()
    assert_shows(page, OPENING, [0, 0, 0], 0)
    assert page.locator(".main-scroll").evaluate("e => e.scrollHeight <= e.clientHeight")

    for slider, position in [("a strictness", 25), ("β step", 40), ("h₀ start", 20)]:
        page.get_by_role("slider", name=slider).fill(str(position))
    h0 = float(page.get_by_label("h₀ value").input_value())
    assert_shows(page, OPENING.retuned(a=0.5, beta=0.7, h0=h0), [0, 0, 0], 0)
    for _ in range(3):
        page.get_by_role("button", name="↺ auto").first.click()
    assert_shows(page, OPENING, [0, 0, 0], 0)

    plot = page.locator(".slice .bk-Figure").first
    plot.click(position={"x": plot.bounding_box()["width"] * 0.65, "y": 60})
    expect(page.get_by_label("w: x1")).not_to_have_value("0")
    x1 = float(page.get_by_label("w: x1").input_value())
    assert 0.2 < x1 < 1
    type_into(page, "w: y", "0.4")
    assert_shows(page, OPENING, [x1, 0, 0], 0.4)


def test_the_walk_plays_without_the_server(visit):
    page = visit()
    settle(page)
    steps = OPENING.trace([0, 0, 0], 0).steps
    page.get_by_label("First step").click()
    page.get_by_label("Next step").click()
    expect(page.locator(".sentence")).to_contain_text("Reverse step 1")
    np.testing.assert_allclose(
        drawn(page, "evidence")["ratio"], steps[1].evidence.clip(0.033), rtol=1e-4
    )
    early_window = sum(drawn(page, "window:x2")["y"])
    settle(page)
    page.add_script_tag(content="fetch = () => new Promise(() => {})")  # or the page would reload
    page.evaluate("() => { WebSocket.prototype.send = () => {} }")
    page.get_by_label("Speed").select_option("4")
    page.get_by_label("Play", exact=True).click()
    expect(page.locator(".sentence")).to_contain_text("Direct step")
    expect(page.locator(".sentence")).to_contain_text("The walk has ended")
    assert len(drawn(page, "path")["xs"][0]) == len(steps)
    assert len(drawn(page, "path-stops")["x"]) == 4
    assert sum(drawn(page, "window:x2")["y"]) > early_window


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
    assert np.median(drawn(page, "slice:bar")["x"]) == pytest.approx(1013, abs=1)
    assert drawn(page, "path-heads")["label"][0].startswith("heat ")


def test_long_work_can_be_cancelled_and_other_visitors_are_untouched(visit):
    page, other = visit(), visit()
    settle(page)
    choose(page, "Density of x", "Both")
    type_into(page, "d₁ value", "8")
    expect(page.get_by_text("should take about")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Estimate f_X").click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("button", name="Run again")).to_be_visible()
    assert_shows(other, OPENING, [0, 0, 0], 0)
