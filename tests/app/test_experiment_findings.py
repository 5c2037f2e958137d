"""Findings, on rows whose answer is known."""

import numpy as np
import pandas as pd
import pytest

from dashboards.views.experiments.findings import finding
from dashboards.views.experiments.rows import root_mean_square

CLOSE = [0.9, 0.95, 1, 1, 1, 1, 1.05, 1.1]
SCATTERED = [0.3, 0.5, 0.9, 1, 1.1, 1.4, 1.6, 0.6]  # their median is 5% off


def estimates(experiment, by_d1, **more):
    rows = pd.DataFrame(
        {"d": d1 + 1, "d1": d1, "sample": seed, "estimate": 2 * share, "error": abs(2 * share - 2)}
        for d1, shares in by_d1.items()
        for seed, share in enumerate(shares)
    )
    return rows.assign(experiment=experiment, example="b", n=1000, truth=2.0, column="y", **more)


@pytest.mark.parametrize("experiment", ["curse_of_dimensionality", "irrelevant_columns"])
def test_errors_on_both_sides_of_the_truth_do_not_cancel(experiment):
    paper = estimates(experiment, {4: CLOSE, 8: CLOSE, 12: SCATTERED}, estimator="paper")
    ours = estimates(experiment, {4: CLOSE, 8: CLOSE, 12: CLOSE}, estimator="studentized")
    found = finding(pd.concat([paper, ours]) if experiment == "irrelevant_columns" else paper)
    assert "at d₁ = 4 to 8 (at 12, 5 of 8 are further off)" in found


def test_a_finding_names_every_stretch_over_which_estimates_hold():
    assert finding(estimates("irrelevant_columns", {1: CLOSE, 2: CLOSE})).endswith(
        "at d₁ = 1 to 2."
    )
    found = finding(
        estimates("irrelevant_columns", {1: CLOSE, 2: SCATTERED, 3: CLOSE, 4: SCATTERED})
    )
    assert "at d₁ = 1 or 3 (at 4, 5 of 8" in found
    assert "at no d₁ tried (at 1, 5 of 8" in finding(
        estimates("irrelevant_columns", {1: SCATTERED})
    )


def test_rates_of_convergence_come_from_the_rows():
    rates = {"paper": 0.5, "studentized": 0.3, "rule of thumb": 0.1}
    rows = pd.DataFrame(
        {"estimator": name, "n": n, "error": n**-rate}
        for name, rate in rates.items()
        for n in (100, 1000)
    )
    found = finding(rows.assign(experiment="error_vs_n", example="b", r=2, d=4))
    assert all(f"−{rate:.2f}" in found for rate in [*rates.values(), 1 / 3, 1 / 4])


def test_bandwidths_on_both_sides_of_the_ideal_do_not_cancel_and_luck_is_no_triumph():
    rows = estimates("walks_vs_ideal", {2: [1.01, 0.99] * 2, 8: [1.15, 0.85] * 2}, relevant=True)
    found = finding(rows.assign(bandwidth=[0.1, 1, 1, 10] * 2, ideal=1, ideal_error=0.1))
    assert "is 3.0 times the ideal's once d₁ = 8; 50% of relevant bandwidths" in found
    assert "not clearly above" in finding(rows.assign(bandwidth=1, ideal=1, ideal_error=0.5))


def test_detection_works_only_where_every_column_is_read_rightly():
    shares = {"x1": [1, 1, 0.9, 0.5, 1], "x2": [0.5, 0.1, 0, 0, 0], "x3": [0, 0, 0, 0, 0.15]}
    rows = pd.DataFrame(
        {"a": a, "column": column, "relevant": column == "x1", "narrowed": share}
        for column, own in shares.items()
        for a, share in enumerate(own, -2)
    ).assign(experiment="detection_rates", example="b", over="a", n=500, d1=3)
    assert finding(rows).endswith("at a = −1 to 0.")
    assert finding(rows[rows["column"] != "x3"]).endswith("at a = −1 to 0 or 2.")
    assert finding(rows[rows["a"] > 0]).endswith("at no a tried.")


def test_an_errors_range_holds_the_true_root_mean_square_about_as_often_as_it_says():
    errors = np.abs(np.random.default_rng(0).normal(0, 3, 50_000))
    ranges = root_mean_square(pd.DataFrame({"error": errors, "n": np.arange(50_000) // 50}), "n")
    assert ((ranges["low"] < 3) & (ranges["high"] > 3)).mean() == pytest.approx(0.95, abs=0.03)
