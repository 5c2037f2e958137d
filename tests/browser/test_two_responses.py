import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from rodeo_core import examples
from scripts.browser import answer, choose, drawn, open_tab, settle, type_into


def centre(page):
    """Of the likeliest half, along the first response."""
    return np.mean(drawn(page, "joint")["xs"][-1][0][0])


def test_from_a_table_of_simulations_to_a_posterior_and_back(visit, tmp_path):
    rows = np.hstack(examples.get("abc", 2).sample(400, seed=0)).round(3)
    pd.DataFrame(rows, columns=["average", "scatter", "mu", "tau"]).to_csv(
        file := tmp_path / "runs.csv", index=False
    )
    page = visit("?n=500")
    settle(page)
    page.get_by_role("button", name="Your file").click()
    page.locator("input[type=file]").set_input_files(file)
    choose(page, "Column to predict", "mu")
    settle(page)
    choose(page, "Second response", "tau")
    settle(page)
    answer(page)
    open_tab(page, "Distribution")
    expect(page.get_by_text("The joint density of mu and tau")).to_be_visible()
    assert "y=3-4" in page.url
    for average in (-1, 1):
        type_into(page, "w: average", str(average))
        settle(page)
        assert centre(page) == pytest.approx(average, abs=0.5)
    expect(page.locator(".notice.error:visible")).to_have_count(0)

    choose(page, "Second response", "(none)")
    settle(page)
    expect(page.get_by_text("The distribution of mu")).to_be_visible()
    expect(page.get_by_text("The joint density of")).to_be_hidden()
