import threading

import numpy as np
import pandas as pd
import pytest

from rodeo_core import Cancelled, CDRodeo, examples, experiments, monitor


def test_a_row_is_what_the_estimator_gives_on_that_sample():
    table = experiments.irrelevant_columns(["c"], d1=[1, 3], n=2000, n_samples=2)
    rows = table.query("d == 4 and sample == 1 and estimator == 'paper'")
    model = examples.get("c", 3)
    X, Y = model.sample(2000, seed=1)
    trace = (
        CDRodeo(min_volume=1 / 2000, standardize=False)
        .fit(X, Y, model.marginal_pdf(X))
        .trace([0, 0, 0], 0)
    )
    np.testing.assert_allclose(rows["bandwidth"], trace.bandwidth)
    np.testing.assert_allclose(rows["error"], abs(trace.estimate - np.sqrt(2 / np.pi)))
    assert len(table) == 2 * 2 * (2 + 4)


def test_the_papers_a_is_always_on_the_grid():
    table = experiments.error_vs_a("b", d1=[1, 3], n=[1000], a=[0, 5], n_points=4, n_samples=1)
    assert table[table.is_rule].groupby("d")["a"].first().to_dict() == {
        2: 0,
        4: pytest.approx(np.log(3)),
    }


def test_finer_steps_and_narrower_starts_take_more_steps():
    by_beta = (
        experiments.error_vs_beta([0.5, 0.9], "b", n=5000, n_samples=2).groupby("beta").steps.mean()
    )
    by_h0 = (
        experiments.error_vs_h0([0.02, 0.4], "b", n=5000, n_samples=2).groupby("h0").steps.mean()
    )
    assert by_beta[0.9] > 2 * by_beta[0.5] and by_h0[0.02] > by_h0[0.4]


def test_error_falls_with_n_and_rises_with_d():
    by_n = (
        experiments.error_vs_n([500, 30_000], n_samples=5).groupby(["estimator", "n"]).error.mean()
    )
    assert by_n["paper", 30_000] < by_n["paper", 500] < by_n["rule of thumb", 30_000]
    by_d = (
        experiments.curse_of_dimensionality([1, 6], n=5000, n_samples=3).groupby("d").error.mean()
    )
    assert by_d[8] > 2 * by_d[3]


def test_reconstructions_follow_the_truth_with_either_f_x():
    table = experiments.reconstructions("b", n=3000, n_grid=15).query("column in ['x1', 'y']")
    for _, rows in table.groupby("f_x"):
        assert rows.estimate.corr(rows.truth) > 0.9


def test_rows_arrive_as_they_are_made_and_the_run_can_be_cancelled():
    parts, cancel = [], threading.Event()
    whole = experiments.curse_of_dimensionality([1, 2], n=500, n_samples=3, on_rows=parts.append)
    pd.testing.assert_frame_equal(pd.concat(parts, ignore_index=True), whole)
    assert len(parts) == 6
    with pytest.raises(Cancelled), monitor(cancel=cancel):
        experiments.curse_of_dimensionality(
            [1], n=500, n_samples=500, on_rows=lambda _: cancel.set()
        )
