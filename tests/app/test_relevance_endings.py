"""What Relevance, the report and the exports say of how the walks ended."""

import re
from html import unescape

import numpy as np
import pytest

from dashboards import plot
from dashboards.screens.relevance.screen import RelevanceScreen
from dashboards.views.lessons.lesson import example
from dashboards.views.report.document import report
from dashboards.views.report.findings import gather
from dashboards.views.report.snippet import script
from rodeo_core import CDRodeo, examples
from rodeo_core.trace import ENDINGS


def plain(markup):
    return " ".join(unescape(re.sub("<[^>]*>", " ", markup)).split())


@pytest.fixture
def tab(opened, monkeypatch):
    """The headline, the ranking and the marks, before any twin test."""
    monkeypatch.setattr(RelevanceScreen, "_test_if_due", lambda self: None)

    def read(**choices):
        workspace = opened(tab="relevance", **choices)
        screen = RelevanceScreen(workspace)
        workspace.lanes.wait(60)
        workspace.lanes.close()
        parts = screen._headline, screen._ranking, screen._truth
        return screen._found.shown, *(plain(part.object) for part in parts)

    return read


def test_columns_that_resist_are_neither_found_nor_missed(tab):
    found, headline, ranking, marks = tab(example="a", stop="1/n")
    assert set(found.table["verdict"]) == {"unclear"}
    assert "No column" not in headline and "All 3 columns resist widening" in headline
    assert "neither a detection nor a miss" in headline
    assert f"against {(found.decoy_endings != 'ignored').mean().max():.0%}" in headline
    for name in found.endings:
        shares = [(found.endings[name] == word).mean() for word in ENDINGS[:3]]
        assert "▼ {:.0%} ■ {:.0%} △ {:.0%}".format(*shares) in ranking
    assert "✗" not in marks and marks.count("■ resisted") == 3


def test_where_a_stop_decided_the_walks_could_not_tell(tab):
    found, headline, ranking, marks = tab(d1=8)
    assert (found.endings == "cut short").any(axis=1).mean() > 0.5
    assert "could not tell" in headline and ranking.count("could not tell") == 8
    assert "no evidence" not in (headline + ranking).lower() and "No column" not in headline
    assert "? could not tell" in marks


def test_the_edges_of_example_c_are_named_as_the_reason(tab):
    _, headline, _, marks = tab(example="c")
    assert re.search("x[23] and x[23] do not move y, yet the walks are right", headline)
    assert "falls to zero at the data's edge" in headline
    assert "✗" not in marks and marks.count("as the ideal is") == 2


def test_a_mystery_does_not_say_which_columns_are_idle(tab):
    _, headline, ranking, _ = tab(example="c", mystery=3)
    assert "do not move y" not in headline and "edge" in ranking


def test_a_wrong_verdict_that_the_ideal_disputes_is_still_marked(tab):
    _, headline, _, marks = tab(d1=2, n=20_000, a=4)
    assert "✗ ignored" in marks and "right to" not in headline


def test_the_report_and_the_exports_hold_the_endings():
    fit, _ = example(example="a", stop="1/n", d1=2, n=20_000)
    findings = gather(fit, {}, None, (None, None), 0.9, False)
    tables, trace = findings.tables(), findings.walk.trace
    rows = tables["bandwidths"]
    for word in ENDINGS:
        counted = (rows["ending"] == word).groupby(rows["column"]).mean()
        told = tables["relevance"].set_index("column")[word.replace(" ", "_")]
        np.testing.assert_allclose(told[counted.index], counted)
    first = rows[rows["row"] == rows["row"].iloc[0]]
    row = int(first["row"].iloc[0]) - 1
    alone = fit.estimator.trace(*fit.dataset.split(fit.dataset.row(row)), leave_out=row)
    assert tuple(first["ending"]) == alone.endings[:2]
    assert tuple(tables["walk"]["ending"].tail(4)) == trace.endings

    page = report(findings)
    text = plain(page[page.index("<section>") : page.rindex("</section>")])
    assert "resist widening" in text and "No column" not in text and "Reading" not in text
    assert re.findall(r"[▼■△?] ([a-z]+)", text.split("Every column's")[1]) == [*trace.endings]

    exec(code := script(findings), ran := {})
    assert f"print(trace.endings)  # {ran['trace'].endings}" in code
    assert ran["endings"].equals(findings.walks.endings)


def test_a_notebook_draws_the_endings(tmp_path):
    model = examples.get("a", 2)
    X, Y = model.sample(20_000, seed=0)
    est = CDRodeo(standardize=False, min_volume=1 / 20_000).fit(X, Y, model.marginal_pdf(X))
    plot(est.relevance_map()).save(path := tmp_path / "figure.html")
    assert "resist widening" in path.read_text(encoding="utf-8")
