import re

import numpy as np
import pandas as pd
import pytest
from judging import N, ranked, relevant

from rodeo_core import CDRodeo, StudentizedRodeo


def test_a_column_that_only_travels_with_the_cause_stands_in_for_it(normal):
    a = normal()
    columns = {
        "a": a,
        "close": a + 0.4 * normal(),
        "curved": a**2 + 0.4 * normal(),
        "idle": normal(),
    }
    est = StudentizedRodeo().fit(pd.DataFrame(columns), a + a**2 / 2 + normal() / 2)
    table, walks = est.relevance(), est.relevance(confirm=False)
    assert relevant(table) == {"a"} < relevant(walks)
    assert list(table) == [
        "share",
        "low",
        "high",
        "gain",
        "z",
        "verdict",
        "reason",
        "finding",
        "negligible",
    ]
    for name in ("close", "curved"):
        assert re.search("(stands in for|separated from) a", table["reason"][name])
    assert table["negligible"]["idle"] and "stands in" not in table["reason"]["idle"]
    pd.testing.assert_series_equal(table["share"].sort_index(), walks["share"].sort_index())


def test_the_gain_is_the_log_of_how_much_wider_the_interval_would_be(normal):
    x, slopes = normal(2000, 3), np.array([4, 1, 0.4])
    table = ranked(x, x @ slopes + normal(2000))
    np.testing.assert_allclose(np.exp(table["gain"]), np.hypot(1, slopes), rtol=0.08)
    assert (
        list(table.index) == [0, 1, 2]
        and table["reason"].str.startswith("shifts the response").all()
    )


def test_a_column_that_changes_only_the_spread(normal):
    x = normal(N, 3)
    table = ranked(x, np.exp(0.6 * x[:, 1]) * normal())
    assert relevant(table) == {1} and "spread" in table["reason"][1]


@pytest.mark.parametrize("gap", [0, 0.02])
def test_near_duplicates_keep_one_of_theirs_and_the_others_name_it(normal, gap):
    a, b = normal(), normal()
    copies = {
        f"{name}{i}": v + gap * normal() for name, v in (("a", a), ("b", b)) for i in range(3)
    }
    table = ranked(copies, np.sin(2 * a) + np.abs(b) + 0.3 * normal())
    for family in "ab":
        own = table[table.index.str.startswith(family)]
        assert relevant(own) and own["gain"].max() > 0.4
        assert all(any(k in r for k in relevant(own)) for r in own["reason"].iloc[1:])


@pytest.mark.parametrize("cause", ["species", "length"])
def test_a_category_that_measurements_give_away_is_relevant_only_if_it_acts(normal, cause):
    species = np.random.default_rng(1).integers(0, 3, N)
    length, depth = 7 * (species == 1) + normal(), 7 * (species == 2) + normal()
    y = (4.0 * species if cause == "species" else length) + normal()
    columns = {"species": np.array([*"abc"])[species], "length": length, "depth": depth}
    assert relevant(ranked(columns, y)) == {cause}


def test_a_total_and_its_parts_keep_what_they_share(normal):
    parts = normal(N, 3)
    X = pd.DataFrame(parts, columns=[*"abc"]).assign(total=parts.sum(axis=1))
    y = parts @ [1, 2, 0] + normal() / 2
    kept = X[list(relevant(ranked(X, y)))]
    assert np.linalg.lstsq(kept, y)[1][0] / N < 0.3


def test_the_cut_rises_with_the_columns_and_unclear_falls_just_short_of_it(normal):
    x = normal(300, 40)
    found = StudentizedRodeo().fit(x, x @ np.linspace(0, 0.6, 40) + normal(300)).relevance_map()
    z = found.table.groupby("verdict")["z"]
    assert z.max()["no evidence"] < z.min()["unclear"] <= z.max()["unclear"] < found.cut
    assert found.cut - 1 < z.min()["unclear"] and found.cut <= z.min()["relevant"]
    assert StudentizedRodeo().fit(x[:, :4], x[:, 5]).relevance_map().cut < found.cut - 0.4


def test_each_of_two_responses_counts_and_the_papers_estimator_keeps_its_own_verdict(normal):
    x = normal(N, 3)
    assert relevant(ranked(x, x[:, :2] + normal(N, 2))) == {0, 1}
    assert "z" not in CDRodeo().fit(x, x[:, 0] + normal()).relevance()


def test_a_handful_of_rows_gets_no_confident_verdict(normal):
    assert set(ranked(normal(8, 2), normal(8))["verdict"]) == {"unclear"}
