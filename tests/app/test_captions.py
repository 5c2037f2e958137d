"""What figures say of their source, and the figures of slices and experiments in Python."""

import pickle

import numpy as np
import pytest

import dashboards
from dashboards.session.datasets import OWN_MODEL, Formula
from dashboards.session.state import EXPERIMENT_TITLES
from dashboards.views.captions import as_markup, caption_of
from dashboards.views.lessons.lesson import example
from dashboards.views.walk.cuts import slice_plot
from rodeo_core import RegressionRodeo, StudentizedRodeo, examples, experiments


def test_a_caption_holds_the_model_the_size_the_seed_the_tuning_and_w():
    fit, _ = example(example="c", d1=2, n=1000, seed=7, a=1.5, beta=0.6)
    told = caption_of(fit, {"x1": 0.25, "y": 1.0})
    assert told["subject"] == "example c"
    for fact in ("(c) One", "d₁ = 2, n = 1,000, seed 7", "a = 1.5, β = 0.6", "x1 = 0.25 and y = 1"):
        assert fact in told["caption"]
    assert "β" not in caption_of(fit, pooled=True)["caption"]
    assert "<b" not in as_markup({"caption": '"><b>', "subject": "<b>"})


def test_the_captions_of_two_mysteries_are_alike_whatever_their_models():
    shared = {"d1": 2, "n": 1000, "mystery": 3}
    own = {"example": OWN_MODEL, "formula": Formula(mean="1.2345*x2")}
    first, second = (caption_of(example(**shared, **one)[0]) for one in (own, {"example": "b"}))
    assert first == second and first["subject"] == "mystery"


@pytest.mark.parametrize("estimator, at", [(StudentizedRodeo, [0]), (RegressionRodeo, [])])
def test_plot_takes_one_slice_or_many(estimator, at):
    model = estimator().fit(*examples.get("b", 2).sample(200, seed=0))
    cuts = model.slices([0, 0], *at, n_grid=9)
    assert list(cuts[0].to_frame()) == ["column", "grid", "estimate", "standard_error", "bandwidth"]
    for result, count in [
        (cuts, 2 + len(at)),
        (cuts[1], 1),
        (model.replay([0, 0], *at).slices()[0], 1),
    ]:
        assert dashboards.plot(result)._script.count('"saved":') == count
    drawn = slice_plot(cuts[0], model.columns_[0], "red", "density", 0.0)["layers"]
    np.testing.assert_array_equal(drawn["estimate"]["data"]["y"], cuts[0].estimate)
    np.testing.assert_allclose(
        drawn["band"]["data"]["y2"] - drawn["band"]["data"]["y1"], 4 * cuts[0].standard_error
    )
    with pytest.raises(ValueError, match="slices differ in their model, point"):
        dashboards.plot([cuts[0], model.slices([1, 0], *at, n_grid=9)[1]])
    with pytest.raises(ValueError, match="does not know its model"):
        dashboards.plot(pickle.loads(pickle.dumps(cuts[0])))


_SMALL = {
    "error_vs_a": {"d1": [1], "n": [300], "n_samples": 1},
    "error_vs_beta": {"n": 300, "n_samples": 2},
    "error_vs_h0": {"n": 300, "n_samples": 2},
    "irrelevant_columns": {"d1": [1, 2], "n": 300, "n_samples": 2},
    "curse_of_dimensionality": {"d1": [1, 2], "n": 300, "n_samples": 2},
    "error_vs_n": {"n": [200, 400], "n_samples": 2},
    "reconstructions": {"example": "b", "n": 300, "n_grid": 3},
    "walks_vs_ideal": {"n": [200, 400], "d1": [2], "n_samples": 2},
    "detection_rates": {"model": "b", "values": [0, 1], "n": 100},
}


@pytest.mark.parametrize("name", experiments.__all__)
def test_plot_takes_the_rows_of_an_experiment(name):
    figure = dashboards.plot(getattr(experiments, name)(**_SMALL[name]))
    assert figure.title in EXPERIMENT_TITLES.values()
    assert "data-root-id" in figure._body
    assert f'data-subject="{name.replace("_", "-")}"' in figure._body
