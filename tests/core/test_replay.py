import naive
import numpy as np
import pandas as pd
import pytest

from rodeo_core import CDRodeo, StudentizedRodeo, examples

MODEL = examples.get("b", 2)
X, Y = MODEL.sample(1500, seed=0)
ROWS, F_X, W = np.hstack([X, Y]), MODEL.marginal_pdf(X), np.array([0.2, -0.4, 0.1])


@pytest.mark.parametrize("paper", [True, False])
def test_slices_weights_and_counts_are_those_of_each_steps_bandwidths(paper):
    est = CDRodeo(a=-1).fit(X, Y, F_X) if paper else StudentizedRodeo().fit(X, Y)
    replay = est.replay(W[:2], W[2], n_grid=7)
    weights = replay.weights(np.arange(len(X)))
    assert len({step.bandwidth.tobytes() for step in replay.trace.steps}) > 3
    for t, step in enumerate(replay.trace.steps):
        h = step.bandwidth
        for j, cut in enumerate(replay.slices(t)):
            expected = [
                naive.paper_estimate(ROWS, w, h, F_X)
                if paper
                else naive.studentized_probe((ROWS - w) ** 2, h, 2)[0]
                for w in np.where(np.arange(3) == j, cut.grid[:, None], W)
            ]
            np.testing.assert_allclose(cut.estimate, expected, rtol=1e-3, atol=1e-9)
        plain = naive.gaussian((ROWS - W) / h).prod(axis=1) / (F_X if paper else 1)
        np.testing.assert_allclose(weights[t] / weights[t].sum(), plain / plain.sum(), atol=1e-9)
        assert replay.effective_rows[t] == pytest.approx(plain.sum() ** 2 / (plain @ plain), 1e-3)


@pytest.mark.parametrize("kernel", ["biweight", "gaussian4"])
def test_other_kernels_weights_add_up_to_the_estimate(kernel):
    replay = CDRodeo(standardize=False, kernel=kernel).fit(X, Y, F_X).replay(W[:2], W[2])
    totals = replay.weights(np.arange(len(X))).sum(axis=1)
    estimates = np.array([step.estimate * step.bandwidth.prod() for step in replay.trace.steps])
    np.testing.assert_allclose(totals / totals[0], estimates / estimates[0], rtol=1e-3)


def test_a_row_left_out_has_no_weight_and_the_slice_passes_through_the_estimate():
    table = pd.DataFrame({"size": X[:, 0], "kind": np.where(X[:, 1] > 0, "a", "b")})
    replay = StudentizedRodeo().fit(table, Y).replay(table[4:5], Y[4], leave_out=4)
    assert not replay.weights([3, 4])[:, 1].any()
    cut = replay.slices()[1]
    assert cut.estimate[cut.grid == table["kind"][4]] == pytest.approx(replay.trace.estimate, 1e-5)
