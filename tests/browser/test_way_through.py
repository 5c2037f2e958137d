"""An analyst's way, from a spreadsheet as it was saved to an answer."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect
from tables import IMG, patients_table

from scripts.browser import answer, open_tab, settle, type_into

QUESTION = "What do you want to predict?"
KEPT_RECORDS = """() => new Promise((resolve) => {
    indexedDB.open("cdrodeo").onsuccess = ({target}) => {
        const count = target.result.transaction("kept").objectStore("kept").count()
        count.onsuccess = () => resolve(count.result)
    }
})"""


def test_from_a_file_with_gaps_through_a_reload_to_predictions_and_a_report(visit, tmp_path):
    patients_table().to_csv(tmp_path / "patients.csv", index=False)
    page = visit("?data=upload&walk=direct")
    settle(page)
    page.locator("input[type=file]").set_input_files(tmp_path / "patients.csv")
    expect(page.get_by_text(QUESTION)).to_be_visible()
    expect(page.get_by_role("columnheader", name=IMG, exact=True)).to_be_visible()
    expect(page.get_by_text("-9999 lies far from the other values")).to_be_visible()
    answer(page, "relapse")
    headline = page.locator(".headline:visible")
    expect(headline).to_contain_text("1 of 5 columns matters for relapse: dose")
    expect(page.get_by_text("other values: -9999 in 'level'")).to_be_visible()
    assert "walk=" not in page.url

    open_tab(page, "Explore")
    expect(headline).to_contain_text("relapse given dose")
    type_into(page, "w: dose", "61.5")
    type_into(page, f"w: {IMG}", "")
    settle(page)
    assert "61.5" not in page.url
    page.reload()
    expect(page.get_by_label("w: dose")).to_have_value("61.5")
    expect(page.get_by_label(f"w: {IMG}")).to_have_value("(missing)")
    page.go_back()
    expect(headline).to_contain_text("1 of 5 columns matters for relapse: dose")
    page.go_forward()
    expect(page.get_by_label("w: dose")).to_have_value("61.5")

    patients_table().head(5).drop(columns="relapse").to_csv(tmp_path / "new.csv", index=False)
    open_tab(page, "Export")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose new rows").click()
    chooser.value.set_files(tmp_path / "new.csv")
    expect(page.get_by_text("5 row(s) predicted")).to_be_visible()
    for name in ("predictions.csv", "report.html"):
        with page.expect_download() as download:
            page.get_by_role("button", name=name).click()
        download.value.save_as(tmp_path / name)
    predicted = pd.read_csv(tmp_path / "predictions.csv")
    risk = 1 / (1 + np.exp((52 - predicted["dose"]) / 4))
    assert len(predicted) == 5 and (predicted["mean"] - risk).abs().max() < 0.2
    report = visit(address=(tmp_path / "report.html").as_uri(), offline=True)
    expect(report.locator("section").first).to_contain_text("dose")
    expect(report.get_by_text("-9999").first).to_be_visible()

    address = page.url
    page.get_by_role("button", name="Forget this file").click()
    expect(page.get_by_text("Choose a file in the sidebar")).to_be_visible()
    page.goto(address)
    settle(page)
    expect(page.get_by_text("This link needs the file patients.csv")).to_be_visible()
    assert page.evaluate(KEPT_RECORDS) == 0
