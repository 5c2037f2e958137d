import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats
from simulators import counted, marginal_pdf, own, pdf, simulate

from rodeo_core import StudentizedRodeo, diagnose, examples
from rodeo_core.diagnosis import ending_rates
from rodeo_core.examples import from_simulator

FORMS = {
    "arrays": (lambda x, y: (x, y), ["x1", "x2", "y"], lambda X, Y: Y - X[:, 0]),
    "lists": (lambda x, y: (x.tolist(), list(y)), ["x1", "x2", "y"], lambda X, Y: Y - X[:, 0]),
    "a matrix": (lambda x, y: (x, y[:, None]), ["x1", "x2", "y"], lambda X, Y: Y - X[:, :1]),
    "dicts": (
        lambda x, y: ({"u": x[:, 0], "v": x[:, 1]}, {"θ": y}),
        ["u", "v", "θ"],
        lambda X, Y: Y["θ"] - X["u"],
    ),
    "pandas": (
        lambda x, y: (pd.DataFrame(x, np.arange(len(x))[::-1], ["u", "v"]), pd.Series(y, name="t")),
        ["u", "v", "t"],
        lambda X, Y: Y - X.u,
    ),
    "polars": (
        lambda x, y: (pl.DataFrame(x, ["u", "v"], orient="row"), pl.DataFrame({"t": y})),
        ["u", "v", "t"],
        lambda X, Y: Y["t"] - X["u"],
    ),
}


def plain(n, rng):
    x = rng.normal(size=(n, 2))
    return x, rng.normal(x[:, 0])


@pytest.mark.parametrize(("dress", "columns", "residual"), FORMS.values(), ids=FORMS)
def test_any_form_gives_the_same_rows_and_the_density_gets_that_form(dress, columns, residual):
    model = from_simulator(
        lambda n, rng: dress(*plain(n, rng)), columns[0], lambda *w: stats.norm.pdf(residual(*w))
    )
    X, Y = model.sample(30, seed=4)
    x, y = plain(30, np.random.default_rng(4))
    assert (model.columns, model.relevant, model.d1, model.d2) == (columns, columns[:1], 2, 1)
    np.testing.assert_array_equal(np.hstack([X, Y]), np.column_stack([x, y]))
    np.testing.assert_allclose(model.pdf(X, Y), stats.norm.pdf(y - x[:, 0]))


def spoiled(values, value):
    return np.where(np.arange(len(values)) == 3, value, values)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda x, y: x, "must return a pair, X and Y; got ndarray"),
        (lambda x, y: (x, y, y), "got tuple of 3"),
        (lambda x, y: (x, None), "Y must be an array, a DataFrame or a dict; got None"),
        (lambda x, y: (x, {}), "Y has no column"),
        (lambda x, y: (x.T, y), r"X must have 200 rows; its shape is \(2, 200\). Transpose"),
        (lambda x, y: (x, y[1:]), r"Y must have 200 rows; its shape is \(199, 1\)"),
        (lambda x, y: (x[..., None], y), "X must be a table"),
        (lambda x, y: ({"u": x}, y), r"X\['u'\] must have the shape \(200,\); it has \(200, 2\)"),
        (lambda x, y: (x, spoiled(y, np.nan)), "'y' is NaN in 1 of 200 rows"),
        (lambda x, y: ({"u": spoiled(y, -np.inf)}, y), "'u' is infinite in 1 of 200 rows"),
        (lambda x, y: ({"u": ["low"] * 200}, y), "'u' must hold real numbers; it holds 'low'"),
        (lambda x, y: (x, y * 1j), "'y' must hold real numbers"),
        (lambda x, y: ({"u": y}, {"u": y}), "both have a column named 'u'"),
        (lambda x, y: 1 / 0, r"simulate\(n, rng\) raised ZeroDivisionError: division by zero"),
    ],
)
def test_a_faulty_answer_is_refused_with_its_cause(spoil, message):
    with pytest.raises(ValueError, match=message):
        from_simulator(lambda n, rng: spoil(*plain(n, rng)), [])


def test_later_answers_are_checked_too_and_columns_go_by_name():
    def moody(n, rng):
        X, Y = simulate(n, rng)
        others = {7: dict(reversed(X.items())), 8: {"mean": X["mean"]}, 9: X | {"mean": [None] * n}}
        return others.get(n, X), Y

    model = from_simulator(moody, "mean")
    np.testing.assert_array_equal(model.sample(7, 0)[0], own().sample(7, 0)[0])
    with pytest.raises(ValueError, match=r"columns \['mean'\], but at first it had \['noise', 'm"):
        model.sample(8)
    with pytest.raises(ValueError, match=r"simulate\(9, rng\): Column 'mean' must hold real"):
        model.sample(9)


def test_a_simulator_that_fixes_its_own_seed_is_found_out():
    model = from_simulator(lambda n, rng: simulate(n, np.random.default_rng(1)), "mean")
    est = StudentizedRodeo().fit(*model.sample(500, 0))
    with pytest.raises(ValueError, match="same rows for two seeds"):
        ending_rates(est, [0, 50], 50, "a", [1], model)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"simulate": 3}, "simulate must be a function"),
        ({"relevant": ["maen"]}, r"names 'maen', but the columns of X are \['noise', 'mean'\]"),
        ({"relevant": "theta"}, "relevant names 'theta'"),
        ({"relevant": "noise", "pdf": pdf}, "changes with 'mean', which is not named in relevant"),
        ({"pdf": 0.3}, "pdf must be a function"),
        ({"pdf": lambda X, Y: Y["mu"]}, r"pdf\(X, Y\) raised KeyError: 'mu'"),
        ({"pdf": lambda X, Y: 0.3}, "one number for each of 200 rows; got float"),
        ({"pdf": lambda X, Y: np.outer(*X.values())}, r"got the shape \(200, 200\)"),
        ({"pdf": lambda X, Y: np.log(pdf(X, Y))}, "is -.* at noise = .*not its log"),
        ({"pdf": lambda X, Y: spoiled(pdf(X, Y), np.nan)}, "is nan at noise = "),
        ({"pdf": lambda X, Y: pdf(X, Y) * (Y["theta"] > 50)}, "drew that very row"),
        ({"pdf": lambda X, Y: pdf(X, Y) * np.sqrt(2 * np.pi)}, "integrates to about 2.5 "),
        ({"marginal_pdf": lambda X: -marginal_pdf(X)}, r"marginal_pdf\(X\) is -"),
        ({"point": {"sd": 1}}, "point names 'sd'"),
        ({"point": {"mean": np.nan}}, r"point\['mean'\] must be a finite number"),
        ({"point": np.zeros(3)}, "point must be a dict"),
    ],
)
def test_a_faulty_argument_is_refused_with_its_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        from_simulator(**{"simulate": simulate, "relevant": "mean"} | arguments)


def test_a_density_that_seems_too_small_gets_a_warning():
    with pytest.warns(UserWarning, match=r"integrates to about 0\.(49|5)"):
        own(lambda X, Y: pdf(X, Y) / 2)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", examples.NAMES)
def test_every_built_in_truth_passes_the_checks_and_gets_a_likely_point(name):
    model = examples.get(name)
    typical = np.median(model.pdf(*model.sample(1000, 0)))
    X = model.columns[: model.d1]
    relevant = [f"x{X.index(column) + 1}" for column in model.relevant]
    for densities in ((), (model.pdf, model.marginal_pdf)):
        copy = from_simulator(model._sample, relevant, *densities)
        assert model.pdf(*np.hsplit(copy.point[None], [model.d1]))[0] > typical / 3


def test_samples_can_keep_their_names_and_the_densities_go_by_them():
    model = own(pdf, marginal_pdf)
    X, Y = model.sample_frames(9, seed=0)
    assert [*X, *Y] == ["noise", "mean", "theta"]
    np.testing.assert_allclose(model.pdf(X[["mean", "noise"]], Y), pdf(X, Y))
    np.testing.assert_allclose(model.marginal_pdf(x := {"mean": 55, "noise": 1}), marginal_pdf(x))


def test_the_point_stays_likely_though_relevant_is_a_wrong_guess():
    _, mean, theta = from_simulator(simulate, "noise").point
    assert abs(theta - mean) < 2 * 10 / np.sqrt(11)


def test_nan_beyond_the_rows_is_taken_as_no_density():
    def scales(n, rng):
        return {"s": (s := rng.gamma(4, 0.5, n))}, rng.normal(0, s)

    model = from_simulator(scales, "s", lambda X, Y: stats.norm.pdf(Y, 0, X["s"]))
    np.testing.assert_allclose(model.pdf([-1, 1], [0, 0]), [0, 1 / np.sqrt(2 * np.pi)])


def test_an_unknown_density_says_so():
    model = own()
    assert not (model.has_pdf or model.has_marginal_pdf or model.has_mean)
    with pytest.raises(ValueError, match="given no pdf"):
        model.pdf([0, 50], 50)
    with pytest.raises(ValueError, match="given no marginal_pdf"):
        model.marginal_pdf([0, 50])


def test_a_stated_point_is_kept_and_y_follows_it_even_when_shuffled():
    model = own(pdf, point={"mean": 61})
    assert model.point == pytest.approx([0, 61, 60], abs=0.4)
    assert examples.shuffled(model, [1, 0]).point.tolist() == model.point[[1, 0, 2]].tolist()


def test_no_sample_is_simulated_twice_and_none_can_be_spoiled():
    model, calls = counted(pdf, marginal_pdf)
    X, Y = model.sample(600, 0)
    for _ in range(2):
        ending_rates(StudentizedRodeo().fit(X, Y), [0, 50], 50, "a", [0, 1], model)
    assert calls == [200] + [600] * 21
    X[:] = 0
    assert model.sample(600, 0)[0].all()


def test_two_simulators_that_look_alike_share_no_samples():
    def acting(j):
        def draw(n, rng):
            x = rng.normal(size=(n, 2))
            return x, rng.normal(3 * x[:, j], 0.5)

        return from_simulator(draw, "x1")

    est = StudentizedRodeo().fit(*acting(0).sample(2000, 0))
    narrowed = [ending_rates(est, [0, 0], 0, "a", [1], acting(j))[0, :2, 0] for j in (0, 1)]
    np.testing.assert_allclose(narrowed, np.eye(2), atol=0.2)


def test_a_lambda_survives_pickling_and_is_diagnosed():
    model = from_simulator(lambda n, rng: simulate(n, rng), "mean", pdf, lambda X: marginal_pdf(X))
    again = pickle.loads(pickle.dumps(model))
    assert repr(again) == repr(model)
    est = StudentizedRodeo().fit(*again.sample(3000, 0))
    found = diagnose(est, [0, 50], 50, truth=again)
    assert found.bandwidths["ending"].tolist()[:2] == ["ignored", "narrowed"]
    assert found.ideal.truth == pytest.approx(np.sqrt(11 / (200 * np.pi)))
