import numpy as np
from playwright.sync_api import expect

from rodeo_core import RegressionRodeo, examples
from scripts.browser import charted, open_tab, settle, type_into


def test_the_mean_runs_through_the_rows(visit):
    page = visit("?example=formula&mean=x1^2%2B2*x2&sd=0.3&n=500&estimator=studentized")
    settle(page)
    page.get_by_role("button", name="Mean of y").click()
    expect(page.locator(".headline")).to_contain_text("the mean of y")
    expect(page.get_by_text("regularization of derivative expectation operator")).to_be_visible()
    settle(page)
    type_into(page, "w: x1", "0")
    settle(page)

    model = examples.from_formula("x1^2 + 2*x2", "0.3")
    X, Y = model.sample(500, seed=0)
    cut = RegressionRodeo().fit(X, Y).replay([0, *model.point[1:3]], n_grid=61).slices()[1]
    drawn = np.array(charted(page, "slice:x2", "estimate")["y"], dtype=float)
    np.testing.assert_allclose(drawn[10:-10], cut.estimate[10:-10], atol=1e-4)
    rows = charted(page, "slice:x2", "rows")["y"]
    np.testing.assert_allclose(np.sort(rows), np.sort(Y[:, 0]), atol=1e-4)
    expect(page.locator(".column")).to_have_count(3)
    expect(page.locator(".column").nth(1)).to_contain_text("no need to narrow")

    open_tab(page, "Distribution")
    expect(page.get_by_text("not only its mean")).to_be_visible()
    open_tab(page, "Explore")
    expect(page.locator(".headline:visible")).to_contain_text("the mean of y")
    page.get_by_role("button", name="Density of y").click()
    expect(page.locator(".column")).to_have_count(4)
    expect(page.get_by_role("button", name="Paper's estimator")).to_have_attribute(
        "aria-pressed", "true"
    )
