import numpy as np
import pytest

from rodeo_core import CDRodeo, StudentizedRodeo, diagnose, ideal
from rodeo_core.diagnosis import ending_rates, tuning_path, walk_plane
from rodeo_core.examples import from_formula, get
from rodeo_core.trace import ENDINGS


def fitted(model, kind="paper", n=20_000, seed=0, **tuning):
    X, Y = model.sample(n, seed)
    if kind == "paper":
        return CDRodeo(**{"standardize": False} | tuning).fit(X, Y, f_x=model.marginal_pdf(X))
    return StudentizedRodeo(**tuning).fit(X, Y)


TYPED = from_formula("sin(2 * x1) + x2^2", "0.3 + 0.1 * x1", 3, "uniform", correlation=0.4)
POSITIVE = from_formula("20 + 2 * x1", "1", 2)


@pytest.mark.parametrize(
    ("model", "kind", "options", "w", "h"),
    [
        (get("b", 2), "paper", {}, [0.3, 1, 0], [0.3, 0.8, 0.3]),
        (get("b", 2), "paper", {"standardize": True}, [0, 0, 0], [0.3, 0.5, 0.4]),
        (get("c", 3), "paper", {"kernel": "biweight"}, [0.4, 0.7, 0, 0], [0.6, 0.8, 1, 0.6]),
        (get("c", 3), "paper", {"kernel": "gaussian4"}, [0.4, 0.7, 0, 0], [0.5, 0.6, 0.7, 0.5]),
        (get("a", 2), "paper", {"kernel": "gaussian4"}, [0, 0, 0, 0.6], [0.5, 0.5, 0.4, 0.3]),
        (get("correlated", 3), "paper", {}, [0, 0, 0, 0], [0.2, 0.4, 0.4, 0.3]),
        (TYPED, "paper", {}, [0.2, 0.5, 0, 0.6], [0.3, 0.3, 0.5, 0.2]),
        (POSITIVE, "paper", {"log": ["y"]}, [0, 0, 21], [0.3, 0.6, 0.8]),
        (get("b", 6), "studentized", {}, [0.3, 1, 0, 0, -1, 0, 0], [0.3, 1, 4, 4, 4, 4, 0.3]),
        (get("c", 2), "studentized", {}, [0.9, 0.9, 2], [0.2, 0.5, 0.3]),
        (get("correlated", 5), "studentized", {}, [0.5, 0, 0, 0, 0, 1], [0.4, 0.8, 4, 4, 4, 0.2]),
        (get("a", 2), "studentized", {}, [0, 0.5, 0, 0.6], [0.5, 0.5, 0.3, 0.2]),
        (TYPED, "studentized", {}, [0.2, 0.5, 0, 0.6], [0.3, 0.3, 2, 0.2]),
    ],
)
def test_the_exact_error_is_that_of_simulated_samples(model, kind, options, w, h):
    (x, y), n, count = np.split(np.array(w, float), [model.d1]), 1500, 200
    fits = (fitted(model, kind, n, seed, **options) for seed in range(count))
    estimates = np.array([est.probe(x, y, h).estimate[0] for est in fits])
    best = ideal(fitted(model, kind, n, **options), x, y, model)
    blur, noise = best.split_at(h)
    assert best.truth == pytest.approx(model.pdf(x, y)[0])
    assert abs(blur) > noise / 2  # or else a blur of zero would pass
    assert estimates.mean() - best.truth == pytest.approx(blur, abs=3.5 * noise / count**0.5)
    assert estimates.std() == pytest.approx(noise, rel=0.18)
    assert best.error_at([h, h]) == pytest.approx([np.hypot(blur, noise)] * 2)


def test_the_ideal_of_a_normal_response_is_the_closed_forms():
    """y = x1 + N(0, ½²) at the centre, where every integral is of normal densities."""
    model, n = from_formula("x1", "0.5", 1), 10_000
    h1, h2 = np.meshgrid(*[np.geomspace(0.02, 1, 300)] * 2)
    truth, mean = (1 / np.sqrt(2 * np.pi * (0.25 + blur)) for blur in (0, h1**2 + h2**2))
    tilted = h1**2 / (2 - h1**2)  # the variance of K², after dividing by f_X
    second = np.sqrt(2 * tilted / h1**2 / (0.25 + tilted + h2**2 / 2)) / (4 * np.pi * h1 * h2)
    errors = np.sqrt((mean - truth) ** 2 + (second - mean**2) / n)
    best, at = ideal(fitted(model, n=n), [0], 0, model), errors.argmin()
    assert best.error == pytest.approx(errors.min(), rel=0.03)
    assert best.bandwidth == pytest.approx([h1.flat[at], h2.flat[at]], rel=0.15)


def test_a_valley_where_biases_cancel_is_not_the_ideal():
    model = get("b", 1)
    best = ideal(fitted(model, n=100_000), [0.6], 0, model)
    along = np.column_stack([np.geomspace(0.3, 1, 200), np.full(200, best.bandwidth[1])])
    assert best.error_at(along).min() < best.error and best.bandwidth[0] < 0.15


def test_the_ideal_depends_on_the_rows_and_not_on_the_tuning():
    model = get("b", 3)
    est = fitted(model)
    best, tuned = (ideal(e, [0, 0, 0], 0, model) for e in (est, est.retuned(a=3, h0=0.05)))
    np.testing.assert_array_equal(best.bandwidth, tuned.bandwidth)
    assert best.bandwidth[1:3].tolist() == [1, 1] and best.error < best.error_at(best.single) / 2
    assert ideal(fitted(model, n=1000), [0, 0, 0], 0, model).bandwidth[0] > best.bandwidth[0]


@pytest.mark.parametrize(
    ("model", "n", "tuning", "endings"),
    [
        (get("b", 2), 100_000, {}, ["narrowed", "ignored", "narrowed"]),
        (get("a", 3), 100_000, {"min_volume": 1e-5}, ["resisted"] * 3),
        (get("b", 8), 100_000, {}, ["cut short"]),
        (get("b", 2), 100_000, {"walk": "direct"}, ["narrowed", "ignored"]),
        (get("b", 2), 100_000, {"walk": "direct", "h0": 0.1}, ["cut short"] * 2),
        (get("b", 2), 100_000, {"walk": "reverse", "h0": 0.5}, ["cut short", "ignored"]),
        (get("b", 2), 100_000, {"h0": 0.03}, ["narrowed"]),
    ],
)
def test_endings(model, n, tuning, endings):
    trace = fitted(model, n=n, **tuning).trace(*np.split(model.point, [model.d1]))
    assert list(trace.endings[: len(endings)]) == endings
    assert set(trace.steps[-1].stops) <= {"test", "cap", "floor", "emergency"}


def test_paths_planes_and_shares_end_as_traces_do():
    model = get("c", 2)
    est, grid = fitted(model), [-0.8, 0, 0.5]
    path = tuning_path(est, [0, 0], 0, "a", [-1, 4])
    for a, endings in zip(path.values, path.endings, strict=True):
        assert tuple(np.take(ENDINGS, endings)) == est.retuned(a=a).trace([0, 0], 0).endings
    plane = walk_plane(est, [0, 0], 0, {"x1": grid, "x2": grid})
    assert tuple(np.take(ENDINGS, plane.endings[2, 0])) == est.trace([0.5, -0.8], 0).endings
    found, (X, Y) = est.relevance_map(5), model.sample(20_000, 0)
    for row, endings in zip(found.rows, found.endings.to_numpy(), strict=True):
        assert tuple(endings) == est.trace(X[row], Y[row], leave_out=row).endings[:2]


def test_columns_that_resist_are_not_called_idle():
    verdicts = fitted(get("a", 3), n=100_000, min_volume=1e-5).relevance(60)["verdict"]
    assert "no evidence" not in set(verdicts)
    assert fitted(get("b", 2), n=100_000).relevance(60)["verdict"]["x2"] == "no evidence"


@pytest.mark.parametrize("name", "abc")
def test_the_papers_examples_raise_no_alarm_at_their_own_points(name):
    model = get(name, 3)
    x, y = np.split(model.point, [3])
    for seed in range(3):
        est = fitted(model, n=100_000, seed=seed, min_volume=1e-5)
        assert not ideal(est, x, y, model).judge(est.trace(x, y))["alarm"].any()


def test_narrowing_at_an_edge_is_justified():
    model = get("c", 2)
    found = diagnose(fitted(model, n=100_000), [0, 0.75], 0, model)
    row = found.bandwidths.loc["x2"]
    assert found.table["outcome"]["x2"] == "false alarm"
    assert (row["reading"], row["cause"], row["alarm"]) == ("justified", "edge", False)


def test_a_masked_response_sounds_the_alarm_and_has_a_remedy():
    model, x = from_formula("3 * x1^2", "0.5"), [1, 0, 0]
    found = diagnose(fitted(model), x, 3, model)
    table = found.bandwidths
    assert table.index[table["alarm"]].tolist() == ["y"] and found.error_ratio > 3
    assert table.loc["y", ["width", "cause"]].tolist() == ["too wide", "masked"]
    assert (
        "x1" in table["reason"]["y"] and table["repeats"]["y"] > 0.9 and "y: While" in repr(found)
    )
    remedy = next(found.remedies())
    assert remedy.changes == {"estimator": "studentized"} and remedy.error_left <= 0.5
    after = [fitted(model, "studentized", seed=seed).trace(x, 3).estimate for seed in range(5)]
    assert np.abs(np.array(after) - 0.798).mean() < abs(found.trace.estimate - 0.798) / 2


def test_a_low_threshold_is_blamed_on_the_tuning_and_not_on_the_rows():
    model = get("b", 3)
    fits = (fitted(model, n=100_000, seed=seed, a=-1) for seed in range(30))
    est = next(est for est in fits if est.trace([0, 0, 0], 0).narrowed[1])
    found = diagnose(est, [0, 0, 0], 0, model)
    assert found.table["cause"]["x2"] == "tuning" and "so low" in found.table["reason"]["x2"]
    assert next(found.remedies("x2")).changes == {"a": None}


def test_a_narrow_start_does_not_put_the_centre_far_from_the_data():
    est = fitted(get("b", 3), n=5000, h0=0.02)
    assert not est.trace([0, 0, 0], 0).far_from_data and est.trace([3, -3, 3], 0).far_from_data


def test_no_alarm_where_the_truth_and_the_estimate_are_both_near_zero():
    model = get("b", 2)
    est = fitted(model, n=100_000)
    best = ideal(est, [0, 0], 4, model)
    assert best.near_zero and not best.judge(est.trace([0, 0], 4))["alarm"].any()


@pytest.mark.parametrize(("over", "values"), [("a", [-1, 4]), ("n", [100, 10_000])])
def test_rates_are_those_of_a_plain_loop(over, values):
    model, x = from_formula("0.4 * x1", "1", 2), [0, 0]
    rates = ending_rates(fitted(model, "studentized", 2000), x, 0, over, values, model)
    for value, shares in zip(values, rates, strict=True):
        fits = (fitted(model, "studentized", seed=s, **{"n": 2000, over: value}) for s in range(40))
        endings = np.array([est.trace(x, 0).endings for est in fits])
        assert shares == pytest.approx((endings[..., None] == ENDINGS).mean(axis=0), abs=0.4)
    assert abs(rates[0, 0, 0] - rates[1, 0, 0]) > 0.5  # the setting does matter here


def test_on_a_table_rates_come_from_resamples_of_no_more_rows_than_it_has():
    est = fitted(from_formula("x1", "0.5", 2), "studentized", 2000)
    few, every = ending_rates(est, [0, 0], 0, "n", [15, 2000])[:, 0, 0]
    assert few < 0.5 and every == 1
    with pytest.raises(ValueError, match="more than 2,000 rows"):
        ending_rates(est, [0, 0], 0, "n", [4000])
    with pytest.raises(ValueError, match="needs a truth"):
        ideal(est, [0, 0], 0, None)


def test_narrowing_by_noise_far_past_the_ideal_is_not_justified():
    model, x = get("b", 2), [0, 3]
    est = fitted(model, min_volume=1 / 20_000)
    row = ideal(est, x, 0, model).judge(est.trace(x, 0)).loc["x2"]
    assert row[["ending", "width", "reading"]].tolist() == ["narrowed", "too narrow", "wrong"]
