import threading
from functools import partial

import joblib
import numpy as np
import pandas as pd
import pytest
from simulators import counted, marginal_pdf, own, pdf, simulate

from rodeo_core import (
    Cancelled,
    CDRodeo,
    RegressionRodeo,
    StudentizedRodeo,
    examples,
    experiments,
    ideal,
    monitor,
)
from rodeo_core.trace import ENDINGS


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


SMALL = {
    "error_vs_a": {"n": [600], "a": [1], "n_points": 2, "n_samples": 1},
    "error_vs_beta": {"beta": [0.8], "n": 600, "n_samples": 1},
    "error_vs_h0": {"h0": [0.3], "n": 600, "n_samples": 1},
    "irrelevant_columns": {"n": 600, "n_samples": 1},
    "curse_of_dimensionality": {"n": 600, "n_samples": 1},
    "error_vs_n": {"n": [600], "n_samples": 1},
    "reconstructions": {"n": 600, "n_grid": 5},
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SMALL)
def test_every_experiment_takes_any_model_and_says_what_it_leaves_out(name):
    run = partial(getattr(experiments, name), **SMALL[name])
    formula = examples.from_formula("x1", d1=2)
    for model in (own(pdf, marginal_pdf), formula, examples.shuffled(formula, [1, 0])):
        rows = run(example=model)
        assert rows["d"].min() == 3 and set(rows["example"]) == {model.name}
        assert rows[["estimate", "truth"]].notna().all(axis=None)
    with pytest.warns(UserWarning) as told:
        rows = run(example=own())
    assert ["no pdf" in str(w.message) for w in told] == [True, False]
    assert "no marginal_pdf" in str(told[1].message) and told[1].filename == __file__
    assert not {"truth", "error"} & set(rows) and rows["estimate"].gt(0).any()
    assert not {"paper", "known"} & set(rows["f_x" if "f_x" in rows else "estimator"])


def test_a_model_gives_the_rows_that_its_name_gives():
    by_name, by_model = (
        experiments.error_vs_n([800], example, 2, 2) for example in ("c", examples.get("c", 2))
    )
    pd.testing.assert_frame_equal(by_name, by_model)


def test_a_simulator_keeps_its_names_and_units_and_one_sample_serves_every_d1():
    model, calls = counted(pdf, marginal_pdf)
    rows = experiments.irrelevant_columns(model, d1=[2, 4], n=20_000, n_samples=2)
    assert calls == [200, 20_000, 20_000]
    assert rows.query("d == 5")["column"].unique().tolist() == [
        "noise",
        "mean",
        "x3",
        "x4",
        "theta",
    ]
    assert rows["estimate"].to_numpy() == pytest.approx(rows["truth"], rel=0.35)
    with pytest.raises(ValueError, match="2 predictors of its own, must be a whole number, 2 or"):
        experiments.error_vs_n(example=model, d1=1)
    with pytest.raises(ValueError, match=r"from_simulator.*got function"):
        experiments.error_vs_n(example=simulate)


def test_two_simulators_are_told_apart():
    rows = experiments.irrelevant_columns([own(pdf, marginal_pdf)] * 2, [2], 500, 1)
    assert rows["example"].unique().tolist() == ["simulator", "simulator 2"]


@pytest.mark.parametrize("backend", ["loky", "multiprocessing"])
def test_a_lambda_travels_to_other_processes(backend):
    model = examples.from_simulator(lambda n, rng: simulate(n, rng), "mean", pdf, marginal_pdf)
    with joblib.parallel_config(backend, n_jobs=2):
        abroad = experiments.error_vs_n([500], model, n_samples=2)
    pd.testing.assert_frame_equal(abroad, experiments.error_vs_n([500], model, n_samples=2))


@pytest.mark.filterwarnings("error")
def test_detection_rates_agree_with_walks_on_other_samples():
    (model, calls), arrived = counted(), []
    rows = experiments.detection_rates(model, "a", [-3, 1], n=1000, on_rows=arrived.append)
    assert calls == [200] + [1000] * 21 and len(arrived) == 2
    assert rows[["a", "column", "relevant"]].to_numpy().tolist() == [
        [a, column, column == "mean"] for a in (-3, 1) for column in ("noise", "mean")
    ]
    np.testing.assert_allclose(rows[list(ENDINGS)].sum(axis=1), 1)
    for a, part in rows.groupby("a"):
        fits = [StudentizedRodeo(a=a).fit(*model.sample(1000, seed)) for seed in range(60)]
        rate = np.mean([est.trace(*np.split(model.point, [2])).narrowed[:2] for est in fits], 0)
        assert (part["low"] - 0.1 <= rate).all() and (rate <= part["high"] + 0.1).all()
    assert rows["narrowed"].iloc[2] <= 0.1 and rows["narrowed"].iloc[3] >= 0.9


def test_detection_rates_know_what_each_estimator_can_see():
    model = examples.from_formula("3 * x1^2", sd="0.3 * exp(x2 / 2)", d1=2)
    rates = partial(experiments.detection_rates, model, "n", [300, 3000])
    of_mean, of_density = rates(estimator=RegressionRodeo()), rates(estimator=CDRodeo())
    assert of_mean["n"].tolist() == [300, 300, 3000, 3000]
    assert of_mean["relevant"].tolist() == [True, False] * 2 and of_density["relevant"].all()
    assert of_mean["narrowed"].iloc[2:].tolist() == pytest.approx([1, 0], abs=0.2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"over": "d"}, "over must be one of"),
        ({"values": []}, "grid is empty"),
        ({"over": "n", "n": 500}, "as values"),
        ({"over": "beta", "values": [2]}, "beta must be"),
        ({"estimator": "paper"}, "must walk per point"),
    ],
)
def test_detection_rates_refuse_with_the_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        experiments.detection_rates(own(), **arguments)


def test_walks_meet_the_ideal_along_n_and_then_along_d1():
    rows = experiments.walks_vs_ideal("b", n=[2000, 500], d1=[2, 1], n_samples=2)
    assert set(zip(rows["d1"], rows["n"], strict=True)) == {(1, 500), (1, 2000), (2, 2000)}
    walk = rows.query("d1 == 2 and sample == 1 and estimator == 'paper'")
    model = examples.get("b", 2)
    X, Y = model.sample(2000, seed=1)
    est = CDRodeo(min_volume=1 / 2000, standardize=False).fit(X, Y, model.marginal_pdf(X))
    best = ideal(est, [0, 0], 0, model)
    assert walk["relevant"].tolist() == [True, False, True]
    np.testing.assert_allclose(walk["bandwidth"], est.trace([0, 0], 0).bandwidth)
    np.testing.assert_allclose(walk["ideal"], best.bandwidth)
    np.testing.assert_allclose(walk["ideal_error"], best.error)


def test_walks_go_without_the_ideal_where_a_model_cannot_give_it():
    with pytest.warns(UserWarning) as told:
        rows = experiments.walks_vs_ideal(own(pdf), [500], [2, 3], 1)
    assert "ideal needs both" in str(told[0].message) and told[0].filename == __file__
    assert "ideal" not in rows and rows[["bandwidth", "error"]].notna().all(axis=None)
    with pytest.raises(ValueError, match="grid is empty"):
        experiments.walks_vs_ideal(n=[])
