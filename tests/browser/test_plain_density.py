import numpy as np
from playwright.sync_api import expect

from rodeo_core import StudentizedRodeo, examples
from scripts.browser import charted, choose, drag, settle


def test_the_peak_shows_the_bandwidth_along_its_axis(visit):
    page = visit()
    settle(page)
    choose(page, "Example", "A density alone")
    expect(page.locator(".plain-words")).to_contain_text("best single bandwidth")
    settle(page)
    estimator = StudentizedRodeo(h0=0.2).fit(*examples.get("peak").sample(200, seed=0))
    h = charted(page, "bandwidths", "h")["y"]
    (cut,) = estimator.slices(None, -2.75, n_grid=len(h))
    np.testing.assert_allclose(h, cut.bandwidth, rtol=1e-5)
    np.testing.assert_allclose(charted(page, "slice:y", "estimate")["y"], cut.estimate, atol=1e-5)
    expect(page.get_by_role("button", name="Map", exact=True)).to_be_hidden()

    drag(page, "bandwidths", (0.7, 0.5))
    settle(page)
    y = float(page.get_by_label("w: y").input_value())
    at_w = charted(page, "bandwidths", "w")["y"]
    assert y > -1
    np.testing.assert_allclose(at_w, estimator.trace(None, y).bandwidth, rtol=1e-5)
