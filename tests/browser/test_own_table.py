import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from tables import (
    BRACES,
    FORMULA,
    IMG,
    MATHS,
    YEAR,
    guessed_table,
    hostile_table,
    save_european,
    sites_table,
)

from rodeo_core.reading import MAX_BYTES
from scripts.browser import answer, choose, drawn, open_tab, serving, settle, type_into, upload


def test_from_a_european_csv_to_a_downloaded_report(visit, tmp_path):
    frame = hostile_table()
    page = visit("?n=500")
    upload(page, save_european(frame, tmp_path / "table.csv"))
    open_tab(page, "Explore")
    expect(page.locator(".headline:visible")).to_contain_text(f"density of {FORMULA} given {IMG}")

    page.get_by_role("tab", name="Data").click()
    for name in (IMG, BRACES, MATHS, YEAR, FORMULA):
        expect(page.get_by_role("columnheader", name=name, exact=True)).to_be_visible()
    expect(page.get_by_role("cell", name=str(frame[FORMULA][0]), exact=True)).to_be_visible()

    open_tab(page, "Relevance")
    expect(page.locator(".headline:visible")).to_contain_text("2 of 5 columns matter")
    page.locator(".effects summary").first.press("Enter")
    expect(page.locator(".leftover:visible")).to_have_count(1)
    page.get_by_text("Show decoys").click()
    expect(page.get_by_role("cell", name="shuffled")).to_have_count(4)
    page.locator(".bk-Figure:visible").first.click(position={"x": 300, "y": 20})
    expect(page.get_by_text("left out of its own walk")).to_be_visible()
    assert float(page.get_by_label(f"w: {FORMULA}").input_value()) in set(frame[FORMULA])

    open_tab(page, "Distribution")
    law = drawn(page, "law")
    assert np.trapezoid(law["pdf"], law["y"]) == pytest.approx(1)
    expect(page.get_by_role("button", name="Tune for me")).to_be_hidden()
    page.get_by_role("button", name="The walks' own law").click()
    settle(page)
    assert drawn(page, "law")["pdf"] != law["pdf"] and "law=walks" in page.url
    page.get_by_role("button", name="Tune for me").click()
    expect(page.get_by_text("Chose a = ")).to_be_visible()

    open_tab(page, "Relevance")
    page.get_by_role("button", name="Keep only the relevant columns").click()
    expect(page.locator(".headline:visible")).to_contain_text("2 of 2 columns matter")

    open_tab(page, "Export")
    for name in ("relevance.csv", "report.html"):
        with page.expect_download() as download:
            page.get_by_role("button", name=name).click()
        download.value.save_as(tmp_path / name)
    assert set(pd.read_csv(tmp_path / "relevance.csv")["column"]) == {IMG, MATHS}
    report = visit(address=(tmp_path / "report.html").as_uri(), offline=True)
    expect(report.locator("header")).to_contain_text(FORMULA)
    report.get_by_text("Appendix: the method").click()
    expect(report.get_by_role("cell", name=IMG, exact=True).first).to_be_visible()
    expect(report.locator(".bk-Figure")).to_have_count(9)


def test_a_warning_stands_above_the_answer_and_a_guess_is_overruled_below_it(visit, tmp_path):
    frame = guessed_table("scale").astype(object)
    frame.loc[:2, "out"] = "<LOD"
    frame.to_csv(tmp_path / "assay.csv", index=False)
    page = visit("?n=500", width=1280, height=720)
    upload(page, tmp_path / "assay.csv", "out")
    texts = "such as “<LOD”", "1 of 2 columns matters", "modelled on a log scale", "shifts the"
    tops = [page.get_by_text(text).first.bounding_box()["y"] for text in texts]
    assert tops == sorted(tops) and tops[-1] < 720
    page.get_by_role("button", name="Use its own scale").click()
    expect(page.get_by_text("No log scale is tried")).to_be_visible()
    settle(page)
    assert "overrule=scale" in page.url
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_text("modelled on a log scale")).to_be_visible()


def test_the_question_about_groups_is_answered_where_it_is_asked(visit, tmp_path):
    sites_table().to_csv(tmp_path / "sites.csv", index=False)
    page = visit("?data=upload&estimator=studentized&file=sites.csv&y=5&x=2-3-4&tab=relevance")
    upload(page, tmp_path / "sites.csv")
    expect(page.get_by_text("give it as the group")).to_be_visible()
    choose(page, "Group the rows by", "site")
    expect(page.get_by_text("40 stated groups")).to_be_visible()
    expect(page.locator(".headline:visible")).to_contain_text("1 of 3 columns matters for y: dose")
    expect(page.get_by_role("combobox", name="Group")).to_have_text("site")
    assert "group=1" in page.url

    open_tab(page, "Distribution")
    expect(page.get_by_text("40 stated groups").locator("visible=true")).to_be_visible()
    type_into(page, "w: dose", "12")
    expect(page.get_by_text("This x is far from the data")).to_be_visible()


def test_a_bad_file_or_choice_gets_a_message_and_loses_nothing(visit, tmp_path):
    page = visit()
    upload(page, save_european(hostile_table(), tmp_path / "table.csv"))
    (tmp_path / "photo.csv").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)) * 9)
    page.locator("input[type=file]").set_input_files(tmp_path / "photo.csv")
    expect(page.get_by_role("alert")).to_contain_text("photo.csv")
    expect(page.locator(".headline:visible")).to_contain_text(FORMULA)
    open_tab(page, "Explore")
    page.get_by_role("button", name="Paper's estimator").click()
    expect(page.get_by_text("Use the studentized estimator")).to_be_visible()
    page.get_by_role("button", name="Studentized").click()
    expect(page.locator(".headline:visible")).to_contain_text(FORMULA)


def test_a_file_arrives_whole_and_the_limit_is_worded_as_in_the_docs(visit, tmp_path):
    pd.DataFrame(np.random.default_rng(0).normal(size=(30_000, 2))).add_prefix("x").to_csv(
        tmp_path / "pieces.csv", index=False
    )
    page = visit("?data=upload")
    settle(page)
    page.locator("input[type=file]").set_input_files(tmp_path / "pieces.csv")
    page.get_by_text("pieces.csv:").wait_for()
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    (tmp_path / "nothing.csv").touch()
    for name, reason in [("huge.csv", "limit of 500 MB"), ("nothing.csv", "empty")]:
        page.locator("input[type=file]").set_input_files(tmp_path / name)
        expect(page.get_by_role("alert")).to_contain_text(reason)
        expect(page.get_by_text("pieces.csv: 30,000 rows, 2 columns")).to_be_visible()


def test_the_command_opens_a_workbook_and_its_sheets(visit, tmp_path):
    frame = hostile_table(200)[[BRACES, YEAR]]
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        frame.to_excel(book, sheet_name="spring", index=False)
        frame.set_axis(["rain", "crop"], axis=1).to_excel(book, sheet_name="autumn", index=False)
    with serving("-m", "dashboards.cli", str(tmp_path / "book.xlsx"), "--no-browser") as (url, _):
        page = visit(address=url)
        expect(page.get_by_role("combobox", name="Column to predict")).to_have_text(YEAR)
        settle(page)
        choose(page, "Sheet", "autumn")
        expect(page.get_by_role("columnheader", name="rain")).to_be_visible()
        answer(page, "rain")
        open_tab(page, "Explore")
        type_into(page, "w: crop", "1.25")
        settle(page)
        page.reload()
        expect(page.locator(".headline:visible")).to_contain_text("density of rain given crop")
        expect(page.get_by_label("w: crop")).to_have_value("1.25")
        page.close()


def test_the_page_is_not_settled_while_a_file_is_on_its_way(visit):
    page = visit("?n=500&data=upload")
    settle(page)
    # A slow disk, so that the server is idle between the pieces.
    page.evaluate("""() => {
        const read = FileReader.prototype.readAsDataURL
        FileReader.prototype.readAsDataURL = function (blob) {
            setTimeout(() => read.call(this, blob), 2000)
        }
    }""")
    rows = "".join(f"{i % 7},{i / 4}\n" for i in range(40))
    file = {"name": "slow.csv", "mimeType": "text/csv", "buffer": f"u,y\n{rows}".encode()}
    page.locator("input[type=file]").set_input_files(file)
    settle(page)
    assert page.get_by_text("slow.csv:").is_visible()
