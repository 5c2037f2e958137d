import numpy as np
import pandas as pd
import pytest

from rodeo_core import CDRodeo, StudentizedRodeo, examples
from rodeo_core.diagnosis import TuningPath, plane_spans, tuning_path, walk_plane

MODEL = examples.get("b", 2)
X, Y = MODEL.sample(2_000, seed=0)
PAPER = CDRodeo().fit(X, Y, f_x=MODEL.marginal_pdf(X))


def assert_as_traced(trace, estimate, ratios):
    assert estimate == pytest.approx(trace.estimate, rel=1e-5)
    np.testing.assert_allclose(ratios, trace.bandwidth / trace.reference)
    assert list(ratios < 1) == list(trace.narrowed)


@pytest.mark.parametrize("est", [PAPER, StudentizedRodeo().fit(X, Y)])
@pytest.mark.parametrize(
    ("name", "values"), [("a", [-2, 0, 3]), ("beta", [0.3, 0.9]), ("h0", [0.05, 1.5])]
)
def test_a_path_is_the_trace_at_each_value(est, name, values):
    path = tuning_path(est, X[3], Y[3], name, values, leave_out=3)
    for value, estimate, ratios in zip(*path, strict=True):
        trace = est.retuned(**{name: value}).trace(X[3], Y[3], leave_out=3)
        assert_as_traced(trace, estimate, ratios)


def test_stretches_need_every_predictor_right_and_ignore_the_response():
    ratios = np.array([[0.5, 1, 9], [0.5, 2, 0.1], [0.5, 0.9, 1], [1, 2, 1], [0.9, 1, 1]])
    path = TuningPath(np.arange(5), np.zeros(5), ratios)
    assert path.stretches(np.array([True, False])) == [(0, 1), (4, 4)]
    assert path.stretches(np.array([False, True])) == []


def test_a_plane_is_the_trace_at_each_point_and_walks_each_once(monkeypatch):
    table = pd.DataFrame({"size": np.exp(X[:, 0]), "kind": np.where(X[:, 1] > 0, "p", "q")})
    est = StudentizedRodeo(log=["size"]).fit(table, pd.Series(np.exp(Y[:, 0] / 9), name="y"))
    grids, x = {"size": np.geomspace(0.3, 3, 10), "kind": ["q", "p"]}, {"size": 1, "kind": "p"}
    walk, counts = type(est._model).walk, []
    monkeypatch.setattr(
        type(est._model), "walk", lambda fit, at: counts.append(len(at)) or walk(fit, at)
    )
    coarse = walk_plane(est, x, 1.0, grids, stride=4)
    fine = walk_plane(est, x, 1.0, grids, coarser=coarse)
    assert counts == [8, 12] and fine.walked.all()
    assert coarse.estimate[3, 1] == fine.estimate[4, 1]
    for i, j in np.ndindex(10, 2):
        trace = est.trace({"size": grids["size"][i], "kind": grids["kind"][j]}, 1.0)
        assert_as_traced(trace, fine.estimate[i, j], fine.ratios[i, j])


def test_a_plane_stays_put_while_w_moves_in_it_and_stretches_to_hold_w():
    spans = plane_spans(PAPER, [0, 0], 0, ["x1", "y"])
    np.testing.assert_array_equal(spans, plane_spans(PAPER, [1, 0], 2, ["x1", "y"]))
    assert plane_spans(PAPER, [9, 0], 0, ["x1", "y"])[0][1] == pytest.approx(9)
