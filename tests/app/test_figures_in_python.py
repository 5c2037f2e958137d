import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell

import dashboards
from rodeo_core import PooledRodeo, RodeoClassifier, StudentizedRodeo, profiles
from rodeo_core._rodeo import estimator as rodeo
from rodeo_core.origins import rows_of

NAME = "</script><i>dose"


@pytest.fixture(scope="module")
def table():
    rng = np.random.default_rng(0)
    X = pd.DataFrame({NAME: rng.normal(size=120).round(2), "site": rng.choice(["a", "b"], 120)})
    y = pd.Series(np.where(X[NAME] + rng.normal(0, 0.5, 120) > 0, "yes", "no"), name="cured")
    X.iloc[3, 0] = np.nan
    return X, y, PooledRodeo().fit(X, y)


def test_the_example_notebook_reaches_a_verdict_a_diagnosis_and_a_posterior():
    notebook = json.loads((Path(__file__).parents[2] / "docs/example.ipynb").read_text())
    cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    assert not any(cell["outputs"] for cell in cells)
    names, shown = {}, []
    for cell in cells:
        exec("".join(cell["source"][:-1]), names)
        shown.append(eval(cell["source"][-1], names))
    formatter = InteractiveShell().display_formatter
    for one in shown:
        forms = formatter.format(one)[0]
        assert len(forms["text/plain"]) < 1200
        assert len(forms["text/html"]) < 1_000_000
    assert "fitted to 333 rows" in repr(shown[0])
    assert "class='headline'" in shown[1]._page()
    assert "the ideal's error" in repr(names["found"]) and names["found"].bandwidths["cause"].any()
    assert '"width": "about right"' in shown[7]._page()
    verdicts = names["abc"].relevance()["verdict"]
    assert set(verdicts.index[verdicts == "relevant"]) == {"mean", "log_sd"}
    assert "mu and log_sigma" in shown[9].title


def test_a_model_gives_its_rows_back(table):
    X, y, model = table
    own_x, own_y, _ = rows_of(model)
    np.testing.assert_array_equal(own_x[NAME], X[NAME])
    assert list(own_x["site"]) == list(X["site"])
    assert list(own_y["cured"]) == list(y)


def test_results_print_and_draw_with_names_as_text(table, tmp_path):
    X, y, model = table
    walker = StudentizedRodeo().fit(X, y)
    assert repr(PooledRodeo()) == "PooledRodeo()"
    assert "P(yes)" in repr(model.distribution(X))
    assert "115 more" in repr(model.distribution(X))
    assert len(repr(walker.slices(X[:1], "yes"))) < 300
    for result in (
        model.relevance_map(),
        walker.relevance_map(confirm=False),
        model.distribution(X[:1]),
        profiles(model, X[3:4])[0],
        walker.trace(X[:1], "yes"),
        walker.replay(X[:1], "yes", columns=[NAME]),
    ):
        assert NAME not in result._repr_html_()
        dashboards.plot(result).save(tmp_path / "figure.html")
        page = (tmp_path / "figure.html").read_text(encoding="utf-8")
        assert "cured" in page
        assert NAME not in page


@pytest.mark.parametrize("pooled", [True, False])
def test_a_report_fits_nothing_and_walks_once(table, tmp_path, monkeypatch, pooled):
    X, _, model = table
    if not pooled:
        model = StudentizedRodeo().fit(X, np.random.default_rng(1).normal(size=len(X)))
    calls = []
    for name in ("map_relevance", "Replay"):
        real = getattr(rodeo, name)
        monkeypatch.setattr(rodeo, name, lambda *a, n=name, f=real: calls.append(n) or f(*a))
    # The check of a walking estimator has to fit without the rows that it scores.
    for kind in (PooledRodeo, StudentizedRodeo) if pooled else (PooledRodeo,):
        monkeypatch.setattr(kind, "fit", lambda *_, **__: pytest.fail("fitted again"))
    dashboards.report(model, tmp_path / "report.html")
    assert calls == ["map_relevance", "Replay"]
    assert "How good the predictions are" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_classifier_prints_draws_and_reports(table, tmp_path):
    X = table[0]
    grade = np.array(["low", "mid", "top"])[np.digitize(X[NAME].fillna(0), [-0.5, 0.5])]
    model = RodeoClassifier().fit(X, grade)
    assert "RodeoClassifier() fitted to 120 rows" in repr(model)
    assert "dose" in dashboards.plot(model)._page()
    for result in (model.model_.distribution(X[:1]), profiles(model.model_, X[:1])):
        assert "mid" in dashboards.plot(result)._page().split("<body>")[-1]
    dashboards.report(model, tmp_path / "report.html")
    assert "How good the predictions are" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_what_has_no_figure_is_told_so(table):
    X, _, model = table
    for result, message in (
        (X, "no figure for this DataFrame"),
        (PooledRodeo(), "not fitted"),
        (model.distribution(X), "120 rows"),
        (pickle.loads(pickle.dumps(model.distribution(X[:1]))), "does not know its model"),
    ):
        with pytest.raises((TypeError, ValueError), match=message):
            dashboards.plot(result)
    with pytest.raises(ValueError, match=r"\.html"):
        dashboards.report(model, "table.csv")
