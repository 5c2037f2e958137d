from xml.etree.ElementTree import parse

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from tables import IMG

from rodeo_core import PooledRodeo, predict_rows
from scripts.browser import drawn, open_tab, save_figure, settle, upload


def test_a_dragged_line_and_new_rows_give_the_librarys_numbers(visit, tmp_path):
    rng = np.random.default_rng(0)
    X = pd.DataFrame({IMG: rng.normal(size=300), "noise": rng.normal(size=300)}).round(3)
    y = pd.Series(np.where(rng.logistic(size=300) < 3 * X[IMG], "yes", "no"), name="ill")
    X.loc[::9, IMG] = np.nan
    X.assign(ill=y).to_csv(tmp_path / "ill.csv", index=False)
    X.head(12).to_csv(tmp_path / "new.csv", index=False)
    page = visit("?data=upload")
    upload(page, tmp_path / "ill.csv")
    open_tab(page, "Distribution")

    plot, field = page.get_by_role("slider", name=f"Move {IMG}"), page.get_by_label(f"w: {IMG}")
    box = plot.bounding_box()
    page.mouse.move(box["x"] + 20, box["y"] + 80)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + 80, steps=12)
    page.mouse.up()
    settle(page)
    x = {name: float(page.get_by_label(f"w: {name}").input_value()) for name in X}
    assert x[IMG] == pytest.approx(X[IMG].quantile([0.005, 0.995]) @ [0.29, 0.71], abs=0.1)
    model = PooledRodeo().fit(X, y)
    assert drawn(page, "bars")["p"][1] == pytest.approx(model.predict(x)[0], abs=1e-4)
    field.fill("")
    field.press("Enter")
    settle(page)
    at_gap = model.predict(x | {IMG: np.nan})[0]
    assert drawn(page, "bars")["p"][1] == pytest.approx(at_gap, abs=1e-4)

    assert IMG[:8] in "".join(
        parse(save_figure(page, "along", "SVG", tmp_path)).getroot().itertext()
    )

    open_tab(page, "Export")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose new rows").click()
    chooser.value.set_files(tmp_path / "new.csv")
    expect(page.get_by_role("columnheader", name=IMG[:15])).to_be_visible()
    expect(page.get_by_role("button", name="Forget this file")).to_have_count(1)
    with page.expect_download() as table:
        page.get_by_role("button", name="predictions.csv").click()
    expected = predict_rows(model, X.head(12))["mean"]
    np.testing.assert_allclose(pd.read_csv(table.value.path())["mean"], expected, atol=1e-4)
