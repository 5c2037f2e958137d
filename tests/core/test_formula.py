import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from rodeo_core import examples
from rodeo_core.examples import from_formula


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("-x1^2 + 2^3^2 / 4 / 2", lambda a, b: -(a**2) + 64),
        ("−X1 × π − x₂² + 2**-x2", lambda a, b: -a * np.pi - b**2 + 2**-b),
        (
            "(-1 < x1 ≤ .5) - (x2 >= x1 + 1e-1)",
            lambda a, b: 1.0 * (a > -1) * (a <= 0.5) - (b >= a + 0.1),
        ),
        (
            "max(x1, x2, 0) * Ln(e + abs(x2))",
            lambda a, b: np.fmax(a, b).clip(0) * np.log(np.e + abs(b)),
        ),
    ],
)
def test_the_density_is_that_of_the_formulas(typed, meant):
    model = from_formula(typed, "exp(x2 / 2)", d1=2)
    X, Y = model.sample(2000, seed=0)
    law = stats.norm(meant(*X.T), np.exp(X[:, 1] / 2))
    np.testing.assert_allclose(model.pdf(X, Y), law.pdf(Y[:, 0]), rtol=1e-9)
    assert stats.kstest(law.cdf(Y[:, 0]), "uniform").pvalue > 1e-3


@pytest.mark.parametrize("correlation", [0, 0.6, -0.4])
@pytest.mark.parametrize(("predictors", "reach"), [("normal", 6), ("uniform", 1)])
def test_the_predictors_density_matches_their_samples(predictors, reach, correlation):
    model = from_formula("x1", d1=3, predictors=predictors, correlation=correlation)
    nodes, weights = (reach * part for part in np.polynomial.legendre.leggauss(40))
    grid = np.stack(np.meshgrid(nodes, nodes, nodes), axis=-1).reshape(-1, 3)
    mass = model.marginal_pdf(grid) * np.einsum("i,j,k->ijk", weights, weights, weights).ravel()
    assert mass.sum() == pytest.approx(1, abs=2e-3)
    covariance = np.cov(grid.T, aweights=mass, ddof=0)
    assert covariance[1, 2] / covariance[1, 1] == pytest.approx(correlation, abs=3e-3)
    X, _ = model.sample(50_000, seed=0)
    np.testing.assert_allclose(np.cov(X.T), covariance, atol=0.03 * covariance[0, 0])


@pytest.mark.parametrize(
    ("mean", "sd", "predictors", "relevant"),
    [
        ("x1 + x2 - x2 + 0*x3", "1", "normal", "x1"),
        ("sin(x1)^2 + cos(x1)^2", "exp(x3)", "normal", "x3"),
        ("(x1 > 5) + (x2 >= 1)", "1", "uniform", ""),
        ("x2 > 3", "1", "normal", "x2"),
        ("x3 * (abs(x1 - 1/3) < 1e-5)", "1", "normal", "x1 x3"),
        ("(x1 > 3) * (x2 < -3) * (x3 > 3) * (x4 < -3)", "1", "normal", "x1 x2 x3 x4"),
        ("max(x1, x2 - 3)", "1", "uniform", "x1"),
        ("1e6 + 1e-3 * x2", "1", "normal", "x2"),
    ],
)
def test_relevant_columns_are_those_that_change_the_law(mean, sd, predictors, relevant):
    model = from_formula(mean, sd, predictors=predictors)
    assert model.relevant == relevant.split()
    assert model.pdf(model.point[:-1], model.point[-1]) > 0.1


@pytest.mark.parametrize(
    ("mean", "sd", "message"),
    [
        ("3x1", "1", r"^mean: An operator is missing at character 2: “3▸x1”.*\*"),
        ("1 + sinn(x1)", "1", "character 5.*Did you mean sin"),
        ("x1x2", "1", r"x1 \* x2"),
        ("2 * (x1 + 1", "1", "never closed at character 5"),
        ("x1 +", "1", "missing at the end"),
        ("x4", "1", "x1 to x3"),
        ("y = x1", "1", "law of y"),
        ("x1", "0,5", "^sd: .*with a point"),
        ("x1", " ", "^sd: It is empty"),
        ("x1.real", "1", "'.' is not understood"),
        ("__import__('os')", "1", "not understood"),
        ("9**9**9", "1", "not finite"),
        ("(" * 90 + "1" + ")" * 90, "1", "too deeply"),
        ("0<(" * 15 + "x1" + ")<1" * 15, "1", "too involved"),
        ("1+" * 200 + "1", "1", "401 characters"),
        ("1 / (x1^2 - 2)^2", "1", "not finite at x1 = -?1.414"),
        ("tan(x2)", "1", "not finite at x2 = -?1.571"),
        ("sqrt(x1) > 1", "1", "undefined at x1 = -"),
        ("x1", "abs(x2 - 1/3)", "^sd: It is not positive at x2 = 0.3333"),
        ("x1", "1 + x2 / 4", "not positive at x2 = -4"),
    ],
)
def test_a_mistake_is_pointed_at(mean, sd, message):
    with pytest.raises(ValueError, match=message):
        from_formula(mean, sd, d1=3)


@settings(max_examples=150, deadline=None)
@given(st.lists(st.sampled_from([*"()+-*/^<,.²'0 9e", "x1", "x2", "max(", "log("]), max_size=8))
def test_any_text_gives_a_law_or_a_message(pieces):
    try:
        model = from_formula("".join(pieces))
    except ValueError as error:
        message = str(error)
    else:
        assert np.isfinite([*model.sample(50, seed=0)[1].ravel(), *model.point]).all()
        return
    assert message.startswith("mean: ")


def test_its_repr_and_its_pickle_rebuild_it():
    model = from_formula("log(x1 + 2)", 0.5, 4, "uniform", 0.3)
    for again in (eval(repr(model), {"examples": examples}), pickle.loads(pickle.dumps(model))):
        assert repr(again) == repr(model)
        np.testing.assert_array_equal(np.hstack(again.sample(9, 1)), np.hstack(model.sample(9, 1)))
    assert model.pdf([-3, 0, 0, 0], 0) == model.marginal_pdf([-3, 0, 0, 0]) == 0
