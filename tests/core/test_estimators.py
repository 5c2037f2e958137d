import pickle
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV

from rodeo_core import Cancelled, CDRodeo, StudentizedRodeo, examples, monitor

MODEL = examples.get("correlated", 2)
X, Y = MODEL.sample(1200, seed=0)
X0, Y0 = MODEL.sample(20, seed=1)
both = pytest.mark.parametrize("Estimator", [CDRodeo, StudentizedRodeo])


@both
def test_scikit_learn_conventions(Estimator):
    est = Estimator(a=0.5).fit(X, Y)
    assert clone(est).get_params() == est.get_params()
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(est)).pdf(X0, Y0), est.pdf(X0, Y0))
    with pytest.raises(NotFittedError):
        clone(est).pdf(X0, Y0)
    search = GridSearchCV(Estimator(), {"a": [1, 12]}, cv=2).fit(X, Y[:, 0])
    assert search.best_params_ == {"a": 1}


@both
def test_arrays_lists_and_frames_agree(Estimator):
    expected = Estimator().fit(X, Y).pdf(X0, Y0)
    from_lists = Estimator().fit(X.tolist(), Y[:, 0].tolist())
    np.testing.assert_array_equal(from_lists.pdf(X0.tolist(), Y0.tolist()), expected)
    named = Estimator().fit(pd.DataFrame(X, columns=["p", 2020]), pd.Series(Y[:, 0], name="out"))
    reordered = pd.DataFrame({2020: X0[:, 1], "extra": 0, "p": X0[:, 0]})
    np.testing.assert_array_equal(named.pdf(reordered, Y0), expected)
    assert named.pdf(reordered.iloc[0], Y0[0, 0]) == expected[0]
    assert named.pdf(X0[:0], Y0[:0]).shape == (0,)


@both
def test_without_x_it_is_a_plain_density(Estimator):
    rows, points = np.random.default_rng(0).normal(size=(20_000, 2)), [[0, 0], [1, -0.5]]
    estimate = Estimator().fit(None, rows).pdf(None, points)
    np.testing.assert_allclose(estimate, norm.pdf(points).prod(axis=1), rtol=0.2)


@both
def test_a_point_gets_the_same_answer_alone_in_a_batch_and_in_its_trace(Estimator):
    est = Estimator(n_jobs=2).fit(X, Y)
    many = MODEL.sample(700, seed=3)
    estimates, bandwidths = est.pdf(*many), est.bandwidths(*many)
    np.testing.assert_array_equal(est.retuned(n_jobs=1).pdf(*many), estimates)
    for i in (0, 351, 699):
        trace = est.trace(many[0][i], many[1][i])
        assert trace.estimate == estimates[i]
        np.testing.assert_array_equal(trace.bandwidth, bandwidths[i])


@given(st.floats(-1, 3), st.floats(0.5, 0.9), st.floats(0.05, 1), st.integers(0, 19))
def test_each_step_obeys_the_algorithm(a, beta, h0, i):
    est = CDRodeo(a, beta, h0, standardize=False).fit(X, Y, f_x=MODEL.marginal_pdf(X))
    trace = est.trace(X0[i], Y0[i])
    start, *moves, end = trace.steps
    np.testing.assert_array_equal(start.direct_set, start.evidence > 1)
    assert [s.phase for s in moves] == sorted((s.phase for s in moves), reverse=True)
    for before, step in zip(trace.steps, moves, strict=False):
        fires = step.evidence > 1
        if step.phase == "reverse":
            change = np.where(step.tested & ~fires, 1 / beta, 1)
        else:
            change = np.where(step.tested & fires, beta, 1)
            assert before.bandwidth.prod() >= est.min_volume_
        np.testing.assert_allclose(step.bandwidth, before.bandwidth * change)
    assert end.bandwidth.max() <= 1 + 1e-9
    assert not end.direct_set.any() and "moving" not in end.stops
    assert len(trace.to_frame()) == 3 * len(trace.steps)


def test_the_trace_says_why_the_walk_ended_and_when_w_is_far():
    est = CDRodeo(a=0, standardize=False).fit(X, Y, f_x=MODEL.marginal_pdf(X))
    assert est.retuned(min_volume=1e-9).trace([0, 0], 0).stop_reason == "settled"
    held = est.retuned(min_volume=0.9).trace([0, 0], 0)
    assert held.stop_reason == "emergency" and "held" in held.readings
    assert not held.far_from_data
    assert est.trace([0, 9], 0).far_from_data
    assert est.trace([2.5, -2.5], -3).far_from_data


@both
def test_each_grid_point_of_a_slice_has_its_own_walk(Estimator):
    est, w = Estimator().fit(X, Y), np.array([0.2, -0.1, 0.5])
    for j, cut in enumerate(est.slices(w[:2], w[2], n_grid=9)):
        points = np.tile(w, (9, 1))
        points[:, j] = cut.grid
        assert cut.grid[0] <= w[j] <= cut.grid[-1]
        np.testing.assert_allclose(cut.estimate, est.pdf(points[:, :2], points[:, 2]), rtol=1e-5)
        np.testing.assert_allclose(cut.bandwidth, est.bandwidths(points[:, :2], points[:, 2])[:, j])


@both
def test_retuning_equals_refitting_and_leaves_the_original(Estimator):
    est = Estimator().fit(X, Y)
    before, tuning = est.pdf(X0, Y0), {"a": 2.0, "beta": 0.7, "h0": 0.5}
    refitted = Estimator(**tuning).fit(X, Y)
    np.testing.assert_array_equal(est.retuned(**tuning).pdf(X0, Y0), refitted.pdf(X0, Y0))
    np.testing.assert_array_equal(est.pdf(X0, Y0), before)


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_long_calls_report_progress_and_can_be_cancelled(n_jobs):
    seen, cancel = [], threading.Event()
    with monitor(seen.append):
        CDRodeo(n_jobs=n_jobs).fit(X, Y)
    assert seen == sorted(seen) and seen[-1] == pytest.approx(1) and len(set(seen)) > 2
    with pytest.raises(Cancelled), monitor(lambda done: done > 0 and cancel.set(), cancel):
        CDRodeo(n_jobs=n_jobs).fit(X, Y)


def test_memory_does_not_grow_with_rows_times_points():
    x, y = MODEL.sample(20_000, seed=0)
    est = CDRodeo().fit(x, y, f_x=MODEL.marginal_pdf(x))
    est.pdf(x[:2], y[:2])
    tracemalloc.start()
    est.pdf(x[:2000], y[:2000])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20_000 * 2000 / 4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: CDRodeo(beta=1).fit(X, Y), "beta must be"),
        (lambda: CDRodeo(h0=0).fit(X, Y), "h0 must be"),
        (lambda: StudentizedRodeo(a=np.nan).fit(X, Y), "a must be"),
        (lambda: CDRodeo().fit(X, Y[1:]), "must match"),
        (lambda: CDRodeo().fit(X, Y, f_x=np.zeros(len(X))), "f_x must be positive"),
        (lambda: CDRodeo().fit(X, Y, f_x=[1, 2]), "f_x must hold"),
        (lambda: CDRodeo().fit(X, np.where(Y > 2, np.nan, Y)), "'y' has .* missing"),
        (lambda: CDRodeo().fit(X, np.ones(len(X))), "constant"),
        (lambda: CDRodeo().fit(pd.DataFrame({"t": ["u", "v"] * 600}), Y), "categorical.*'t'"),
        (lambda: StudentizedRodeo().fit(X, [f"u{k}" for k in range(30)] * 40), "numeric response"),
        (lambda: StudentizedRodeo().fit(X, Y).pdf([1, 2, 3], 0), "X needs 2"),
        (lambda: StudentizedRodeo().fit(X, Y).pdf([1, "two"], 0), "'x2' must hold numbers"),
        (lambda: StudentizedRodeo().fit(X, Y).trace(X0, Y0), "one point"),
        (lambda: StudentizedRodeo().fit([[1, 2], [3]], [1, 2]), "one length"),
        (lambda: examples.get("spread", 1), "2 or more"),
    ],
)
def test_unusable_input_is_refused_by_name(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_core_imports_no_plotting_library():
    code = (
        "import sys, rodeo_core; sys.exit(bool({'panel', 'bokeh', 'holoviews'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
