"""On a laptop, nothing cuts what the user's table says."""

import numpy as np
import pandas as pd

from scripts.browser import open_tab, upload

NAMES = ["blood_pressure", "temperature", "cholesterol", "weight_kg", "age", "heart_rate", "sugar"]
CUT = """(parts) => parts.filter((el) => el.scrollWidth > el.clientWidth + 1)
    .map((el) => el.value ?? el.textContent)"""


def test_nine_cards_show_their_names_and_dates(visit, tmp_path):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(100, 10, (120, 7)).round(1), columns=NAMES)
    table["admitted"] = pd.Timestamp("2021-01-01") + pd.to_timedelta(rng.integers(0, 700, 120), "D")
    table["days_in_care"] = (table["age"] + rng.normal(size=120)).round(1)
    table.to_csv(tmp_path / "ward.csv", index=False)
    page = visit("?data=upload", width=1280, height=720)
    upload(page, tmp_path / "ward.csv", "days_in_care")
    open_tab(page, "Explore")
    assert page.locator(".column .name > b").count() == 9
    assert page.locator(".column .name > :is(b, input)").evaluate_all(CUT) == []
