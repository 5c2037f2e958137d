import numpy as np
import pandas as pd

from scripts.browser import open_tab, upload


def test_the_profiler_cuts_labels_between_emoji_and_saves_its_picture(visit, tmp_path):
    x = np.random.default_rng(0).normal(size=(3, 80))
    # Wherever the cut falls, it would halve an emoji in one of the two names.
    names = ["😀" * 60, "a" + "😀" * 60, "y\x0by" + "😀" * 60]
    table = pd.DataFrame(dict(zip(names, [x[0], x[1], x[0] + x[1] + x[2] / 9], strict=True)))
    table.to_csv(tmp_path / "faces.csv", index=False)
    page = visit("?data=upload")
    upload(page, tmp_path / "faces.csv")
    open_tab(page, "Distribution")
    page.get_by_role("slider", name="Move a😀").hover()
    with page.expect_download() as picture:
        page.get_by_role("button", name="Save as a picture").click()
    assert picture.value.path().read_bytes().startswith(b"\x89PNG")
    label = page.locator(".plots text", has_text="…").first.text_content()
    assert label.endswith("😀…")
