import numpy as np
import pandas as pd
import pytest

from rodeo_core import (
    CDRodeo,
    PooledRodeo,
    RegressionRodeo,
    StudentizedRodeo,
    diagnose,
    examples,
    ideal,
)
from rodeo_core.examples import from_formula, get


def fitted(model, kind="paper", n=20_000, seed=0, **tuning):
    X, Y = model.sample(n, seed)
    if kind == "paper":
        return CDRodeo(standardize=False, **tuning).fit(X, Y, f_x=model.marginal_pdf(X))
    return StudentizedRodeo(**tuning).fit(X, Y)


def first_wrong(model, kind, n, w, column, seeds=range(200), **tuning):
    """The diagnosis of the first sample that reads the column wrongly."""
    x, y = np.split(np.array(w, float), [model.d1])
    for seed in seeds:
        est = fitted(model, kind, n, seed, **tuning)
        if est.trace(x, y).narrowed[model.columns.index(column)] != (column in model.relevant):
            return diagnose(est, x, y, truth=model)
    raise AssertionError("Every sample reads it rightly.")


@pytest.mark.parametrize(
    ("cause", "model", "kind", "n", "w", "column", "tuning"),
    [
        ("edge", get("c", 2), "paper", 20_000, [0, 0.75, 0], "x2", {}),
        ("edge", from_formula("exp(x2)", "0.3", 2, "uniform"), "paper", 20_000,
         [-0.8, 0, 1], "x1", {}),
        ("sparse", get("b", 3), "paper", 20_000, [0, 2.4, 2.2, 0], "x2", {}),
        ("sparse", from_formula("x1", "0.2", 3), "paper", 5000, [0, -2.3, 2, 0], "x3", {}),
        ("chance", from_formula("x1", "1", 2), "studentized", 2000, [0, 0, 0], "x2", {"a": 0.8}),
        ("look-alike", from_formula("2 * x1", "0.5", 2, correlation=0.9), "studentized", 5000,
         [0, 0, 0], "x2", {"walk": "direct", "h0": None}),
        ("flat", get("spread", 2), "paper", 20_000, [0, 0, 0], "x2", {}),
        ("flat", from_formula("sin(3 * x1) * (x2 > 0)", "0.3", 2), "paper", 20_000,
         [0, -1.5, 0], "x1", {}),
        ("weak", from_formula("x1 + 0.3 * x2", "0.5", 2), "paper", 5000, [0, 0, 0], "x2", {}),
        ("weak", from_formula("x1 + 0.9 * x2", "0.5", 2), "paper", 2000,
         [0, 0, 0], "x2", {"a": 2.5}),
        ("stop", get("b", 8), "paper", 100_000, [0] * 9, "x1", {}),
        ("stop", from_formula("4 * x1", "0.3", 2), "paper", 5000,
         [0, 0, 0], "x1", {"min_volume": 0.5}),
    ],
)  # fmt: skip
def test_each_cause_on_a_model_built_to_have_it(cause, model, kind, n, w, column, tuning):
    row = first_wrong(model, kind, n, w, column, **tuning).table.loc[column]
    assert row["outcome"] == ("miss" if column in model.relevant else "false alarm")
    assert row["cause"] == cause and row["reason"].endswith(".")


def test_signal_and_noise_agree_with_independent_fits():
    model, x = get("c", 2), [0, 0.7]
    found = diagnose(fitted(model, n=5000), x, 0, model)
    row = found.table.loc["x2"]
    h = found.trace.steps[row["step"]].trial
    probes = [fitted(model, n=5000, seed=seed).probe(x, 0, h) for seed in range(1, 60)]
    ratios = np.array([probe.z[0, 1] / probe.threshold[0, 1] for probe in probes])
    assert row["signal"] == pytest.approx(abs(ratios.mean()), abs=ratios.std())
    assert row["noise"] == pytest.approx(ratios.std(), rel=0.5)
    on_curve = found.landscape("x2").query(f"step == {row['step']}").iloc[0]
    assert (on_curve["signal"], on_curve["noise"]) == pytest.approx(
        (row["signal"], row["noise"]), rel=1e-3
    )
    assert len(found.walks) == 20 and found.table["outcome"]["x1"] == "hit"
    assert found.table["cause"]["x1"] == "" and not list(found.remedies("x1"))


def test_a_remedy_works_on_samples_it_was_not_tried_on():
    model, x = get("c", 2), [0, 0.75]
    remedy = next(diagnose(fitted(model, n=5000), x, 0, model).remedies("x2"))
    assert remedy.changes == {"estimator": "studentized"} and remedy.mended >= 18
    alarms = [
        fitted(model, "studentized", 5000, seed).trace(x, 0).narrowed[1] for seed in range(10)
    ]
    assert sum(alarms) <= 2


def test_no_remedy_is_offered_where_none_works():
    model = from_formula("x1 + 0.001 * x2", "1", 2)
    found = diagnose(fitted(model, "studentized", 500), [0, 0], 0, model)
    assert found.table["outcome"]["x2"] == "miss" and not list(found.remedies("x2"))


@pytest.mark.parametrize("kind", ["paper", "studentized"])
def test_the_reading_does_not_depend_on_the_start(kind):
    model = get("b", 2)
    est = fitted(model, kind, 50_000)
    for h0 in (est.h0_ / 5, est.h0_, 2 * est.h0_):
        shares = est.retuned(h0=h0).relevance(60, confirm=False)["share"]
        assert shares["x1"] > 0.7 > 0.35 > shares["x2"]
        trace = est.retuned(h0=h0).trace([0, 0], 0)
        np.testing.assert_allclose(trace.reference, est.trace([0, 0], 0).steps[0].bandwidth)
        assert trace.readings[0] == "narrowed"


def test_a_column_that_narrowed_before_the_emergency_stop_is_not_called_held():
    trace = fitted(get("b", 2), min_volume=0.1).trace([0, 0], 0)
    assert trace.steps[-1].stops[0] == "emergency" and trace.readings[0] == "narrowed"


def test_on_a_table_resampled_rows_say_how_steady_a_reading_is():
    rng = np.random.default_rng(0)
    X = pd.DataFrame({"dose": rng.normal(size=1500), "ward": rng.choice(["a", "b"], 1500)})
    est = StudentizedRodeo().fit(X, 3 * X["dose"] + rng.normal(size=1500))
    table = diagnose(est, {"dose": 0, "ward": "a"}, 0, leave_out=3).table
    assert table["narrowed"].tolist() == [True, False] and table["repeats"]["dose"] == 1
    assert set(table["outcome"]) == set(table["cause"]) == {""}
    assert table["noise"]["ward"] == pytest.approx(np.log(1500) ** -0.5, rel=0.5)  # one error


def test_what_cannot_be_diagnosed_is_named():
    model = examples.get("b", 2)
    est = fitted(model, "studentized", 200)
    with pytest.raises(ValueError, match="truth has 3 predictor"):
        diagnose(est, [0, 0], 0, examples.get("b", 3))
    with pytest.raises(ValueError, match="trend removed"):
        diagnose(est.retuned(detrend=True), [0, 0], 0)
    with pytest.raises(ValueError, match="no walk per point"):
        diagnose(PooledRodeo(), [0, 0], 0)


@pytest.mark.parametrize("Estimator", [CDRodeo, StudentizedRodeo])
def test_a_plain_density_is_held_against_its_ideal(Estimator):
    model, h = examples.get("peak"), 0.1
    fits = [Estimator().fit(None, model.sample(400, seed)[1]) for seed in range(200)]
    estimates = np.array([est.probe(None, -2.75, h).estimate[0] for est in fits])
    found = diagnose(fits[0], None, -2.75, truth=model)
    blur, noise = found.ideal.split_at([h])
    assert estimates.mean() - found.ideal.truth == pytest.approx(blur, rel=0.1)
    assert estimates.std() == pytest.approx(noise, rel=0.18)
    assert found.table.empty and list(found.bandwidths.index) == ["y"]
    assert diagnose(fits[0], None, -2.75).bandwidths["repeats"].between(0, 1).all()


@pytest.mark.parametrize("Estimator", [CDRodeo, StudentizedRodeo, RegressionRodeo])
def test_a_simulator_with_no_density_is_diagnosed_without_an_ideal(Estimator):
    def simulate(n, rng):
        size, idle, faint, noise = rng.normal(size=(4, n))
        return {"size": size, "idle": idle, "faint": faint}, 2 * size**2 + noise / 2 + faint / 99

    own = examples.from_simulator(simulate, ["size", "faint"])
    y = None if Estimator is RegressionRodeo else 0
    est = Estimator().fit(*own.sample(3000, 0))
    found = diagnose(est, [0, 0, 0], y, truth=own)
    assert found.table["outcome"].tolist()[1:] == ["rightly ignored", "miss"]
    assert found.ideal is None and "marginal_pdf" in repr(found)
    assert not any("w" in remedy.changes for remedy in found.remedies("x3"))
    with pytest.raises(ValueError, match="this model lacks"):
        ideal(est, [0, 0, 0], y, own)
