"""Saved figures, read as another program would read them."""

from xml.etree.ElementTree import parse

import numpy as np
import pandas as pd
from PIL import Image

import dashboards
from rodeo_core import StudentizedRodeo, examples, experiments
from scripts.browser import open_tab, save_figure, settle, upload

GREEN = (0, 158, 115)  # of the second column


class Sheet:
    def __init__(self, file):
        self.root = parse(file).getroot()
        self.size = self.root.get("width"), self.root.get("height")

    def part(self, name):
        return self.root.find(f".//*[@id='{name}']")

    def texts(self, name):
        return ["".join(text.itertext()) for text in self.part(name).iterfind(".//{*}text")]

    def words(self, name):
        return " ".join(self.texts(name))

    def strokes(self, node):
        return {path.get("stroke") for path in node.iterfind(".//{*}path")} - {"none"}

    def legend(self):
        entries = self.root.iterfind(".//*[@class='key-entry']")
        return {"".join(entry.itertext()): self.strokes(entry) for entry in entries}


def test_a_walk_and_a_slice_are_saved_wide_and_whole_and_keys_suffice(visit, tmp_path):
    page = visit("?d1=3&n=2000&seed=4&beta=0.7", width=1280, height=720)
    settle(page)
    page.get_by_role("button", name="Save figure").focus()
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    assert download.value.suggested_filename.startswith("the-walk-each-bandwidth")
    walk = Sheet(download.value.path())
    assert walk.size == ("800", "450") and walk.root.find(".//{*}image") is None
    assert walk.texts("heading")[0] == "The walk: each bandwidth, step by step"
    assert {"step", "bandwidth h"} <= set(walk.texts("art"))
    for fact in ("(b) One column matters", "n = 2,000", "seed 4", "β = 0.7"):
        assert fact in walk.words("caption")

    cut = Sheet(save_figure(page, "along x2", "SVG", tmp_path))
    assert {"x2", "density"} <= set(cut.texts("art"))  # on screen, it borrows its neighbour's axis
    assert cut.legend()["estimate"] == {"#009e73"} < cut.strokes(cut.part("art"))
    file = save_figure(page, "along x2", "PNG", tmp_path)
    assert file.name == "the-slice-through-w-along-x2_example-b.png"
    pixels = np.asarray(Image.open(file).convert("RGB"))
    assert pixels.shape == (1350, 2400, 3)
    assert (pixels[:, 1800:] == GREEN).all(axis=2).any()


def test_slices_and_an_experiment_from_python_are_saved_with_no_network(visit, tmp_path):
    name = "<b>$$dose$$ & co"
    X, Y = examples.get("b", 2).sample(300, seed=0)
    model = StudentizedRodeo().fit(pd.DataFrame(X, columns=[name, "x2"]), Y[:, 0])
    dashboards.plot(model.slices([0, 0], 0)).save(tmp_path / "slices.html")
    page = visit(address=(tmp_path / "slices.html").as_uri(), offline=True)
    cut = Sheet(save_figure(page, "dose", "SVG", tmp_path))
    assert name in cut.texts("art") and name in cut.texts("heading")[0]

    rows = experiments.irrelevant_columns("b", d1=[1, 2], n=200, n_samples=3)
    dashboards.plot(rows).save(tmp_path / "boxes.html")
    page = visit(address=(tmp_path / "boxes.html").as_uri(), offline=True)
    page.locator(".bk-Figure").first.wait_for()
    boxes = Sheet(save_figure(page, "Estimates", "SVG", tmp_path))
    legend = boxes.legend()  # Bokeh draws it outside the canvas
    assert list(legend) == ["paper", "studentized"] and legend["paper"] != legend["studentized"]
    assert legend["paper"] | legend["studentized"] <= boxes.strokes(boxes.part("art"))
    assert "n = 200; 3 samples, with seeds 0 to 2" in boxes.words("caption")


def test_the_profiler_cuts_labels_between_emoji_and_saves_its_picture(visit, tmp_path):
    x = np.random.default_rng(0).normal(size=(3, 80))
    # Wherever the cut falls, it would halve an emoji in one of the two names.
    names = ["😀" * 60, "a" + "😀" * 60, "y\x0by" + "😀" * 60]
    table = pd.DataFrame(dict(zip(names, [x[0], x[1], x[0] + x[1] + x[2] / 9], strict=True)))
    table.to_csv(tmp_path / "faces.csv", index=False)
    page = visit("?data=upload")
    upload(page, tmp_path / "faces.csv")
    open_tab(page, "Distribution")
    file = save_figure(page, "along", "SVG", tmp_path)
    assert file.name.endswith("_faces.svg") and "The table faces.csv" in Sheet(file).words(
        "caption"
    )
    label = page.locator(".plots text", has_text="…").first.text_content()
    assert label.endswith("😀…")
