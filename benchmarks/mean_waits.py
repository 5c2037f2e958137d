"""How long a move of w takes to show, while Explore estimates a mean on 5,000 rows × 20 columns."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from playwright.sync_api import Page

from rodeo_core import examples
from scripts.browser import chromium, new_page, open_tab, serving, settle, upload

ROWS, PLACES = 5_000, np.linspace(0.31, 0.69, 9).round(2).tolist()

# Resolves once a slice has the server's new curve, and a frame has been painted with it.
_MOVE = """(field, text) => new Promise((resolve) => {
    const {chart} = field.closest(".column").querySelector(".chart"), start = performance.now()
    const height = () => chart.sources.w.data.y[0], before = height()
    const frame = () => height() === before ? requestAnimationFrame(frame)
        : requestAnimationFrame(() => resolve(performance.now() - start))
    field.value = text
    field.dispatchEvent(new Event("change"))
    frame()
})"""


def report(what: str, page: Page) -> None:
    """No place is used twice, so none comes from the shared results."""
    waits = []
    for place in PLACES:
        settle(page)
        waits.append(page.get_by_label("w: x1", exact=True).evaluate(_MOVE, str(place)) / 1000)
    print(f"| {what} | {np.median(waits):.2f} s | {max(waits):.2f} s |", flush=True)


if __name__ == "__main__":
    with TemporaryDirectory() as folder, serving() as (url, _), chromium() as browser:
        print("| A move of w | Median | Longest |")
        page = new_page(browser)
        page.goto(f"{url}?example=wave&n={ROWS}&estimator=regression")
        report("On the example “wave”", page)
        model, path = examples.get("wave"), Path(folder) / "wave.csv"
        rows = pd.DataFrame(np.hstack(model.sample(ROWS, seed=0)), columns=model.columns)
        rows.round(5).to_csv(path, index=False)
        upload(page, path)
        open_tab(page, "Explore")
        page.get_by_role("button", name="Mean of y").click()
        report("On its rows as a table", page)
