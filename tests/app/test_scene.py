"""What the browser is given of a walk."""

import numpy as np
import pandas as pd
import pytest

from dashboards.session.tables import open_frame
from dashboards.ui.packing import pack
from dashboards.views.walk.results import explore
from dashboards.views.walk.scene import scene

CONCRETE = {"source": "sample", "estimator": "studentized"}


@pytest.mark.parametrize("choices", [{}, {"d1": 8}, {"walk": "direct", "n": 5000}, CONCRETE])
def test_a_bar_never_contradicts_its_words(opened, choices):
    for column in scene(explore(opened(**choices).fit, {}), [0])["columns"]:
        assert all((ratio > 1) == words.startswith("fires") for ratio, words, _ in column["tests"])


def test_widening_brings_rows_in_and_narrowing_sends_them_out(opened):
    drawn = scene(explore(opened().fit, {}))
    widest = sum(step["phase"] == "reverse" for step in drawn["steps"])
    dark = [(shades > 60).sum() for shades in drawn["rows"]["shades"]]
    assert dark[widest] > 2.5 * dark[0] and dark[widest] > 2.5 * dark[-1] > 50


def test_on_a_table_the_paths_labels_are_in_the_units_of_its_axis(opened):
    path = scene(explore(opened(**CONCRETE).fit, {}), [0])["path"]
    labelled = [float(label.split("×")[1]) for label in path["labels"][-1]]
    np.testing.assert_allclose(labelled, path["h"][-1], rtol=0.05)
    assert (path["h"][0] == 1).all() and all(text[0] == "×" for _, text in path["ticks"])


@pytest.mark.parametrize("response", ["cost", "ill"])
def test_every_kind_of_column_has_its_window_and_its_rows_on_its_axis(opened, response):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(0, 900, 300), "D"),
            "kind": rng.choice(["</script>", "b", None], 300),
            "far": np.where(rng.random(300) < 0.2, np.nan, 1e9 + rng.normal(size=300)),
            "cost": rng.lognormal(size=300),
            "ill": rng.choice(["sick", "well"], 300),
        }
    )
    upload = open_frame(frame, response).with_role("log", ("cost",))
    fit = opened(source="upload", upload=upload, estimator="studentized").fit
    drawn = scene(explore(fit, {"far": np.nan}))
    assert "<" not in pack(drawn)
    for column in drawn["columns"]:
        assert column["at"] is None if column["name"] == "far" else 0 < column["at"] < 1
        assert column["levels"] or column["response"] or 0.05 < column["reach"][0] < 0.5
        assert column["response"] or np.mean(np.abs(column["rows"] - 0.5) < 0.5) > 0.7
    assert np.mean((drawn["rows"]["y"] > 0) & (drawn["rows"]["y"] < 1)) > 0.9
