import json
import re

import numpy as np
import pytest
from scipy.stats import norm

from dashboards.screens.explore.sweeps.question import relevant_predictors
from dashboards.screens.explore.sweeps.view import SweepView
from dashboards.screens.relevance.screen import RelevanceScreen
from dashboards.session import links
from dashboards.session.state import State
from dashboards.views.walk.notes import against_the_ideal
from dashboards.views.walk.plain_density import comparison
from dashboards.views.walk.results import explore
from dashboards.views.walk.scene import scene
from dashboards.views.walk.single_bandwidth import Single, SquaredError
from dashboards.views.walk.view import Wish
from rodeo_core import CDRodeo, StudentizedRodeo, examples

PEAK = {"example": "peak", "d1": 0, "n": 200, "estimator": "studentized"}
SDS = (2 / 3) ** np.arange(8)
MEANS = 3 * (SDS - 1)


def true_density(y):
    return norm.pdf(y[:, None], MEANS, SDS).mean(axis=1)


def exact_error(y, h):
    """Of a Gaussian kernel estimate. A product of two normal densities has a closed integral."""

    def overlap(means, sds, other_means, other_sds):
        spreads = np.hypot.outer(sds, other_sds)
        return norm.pdf(np.subtract.outer(means, other_means), scale=spreads).mean()

    estimate, truth = (y, np.full(len(y), h)), (MEANS, SDS)
    return overlap(*estimate, *estimate) - 2 * overlap(*estimate, *truth) + overlap(*truth, *truth)


def finish(workspace):
    workspace.lanes.inbox.deliver_while(lambda: workspace.lanes.working, 120)


def drawn(workspace):
    (column,) = scene(explore(workspace.fit, {}))["columns"]
    return column


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("estimator", [CDRodeo(standardize=False), StudentizedRodeo()])
def test_the_best_single_bandwidth_has_the_least_exact_error(estimator, seed):
    y = examples.get("peak").sample(200, seed)[1][:, 0]
    best = SquaredError(y, true_density).best_single(estimator.fit(None, y))
    trials = np.geomspace(0.01, 1, 150)
    errors = [exact_error(y, h) for h in trials]
    assert best.bandwidth == pytest.approx(trials[np.argmin(errors)], rel=0.04)
    assert best.error == pytest.approx(min(errors), rel=0.02)


def test_the_walks_error_is_that_of_a_much_finer_sum():
    y, grid = examples.get("peak").sample(200, 0)[1][:, 0], np.arange(-8, 8, 0.001)
    estimator = StudentizedRodeo(h0=0.2).fit(None, y)
    fine = 0.001 * np.sum((estimator.pdf(None, grid) - true_density(grid)) ** 2)
    assert SquaredError(y, true_density).of_walks(estimator) == pytest.approx(fine, rel=0.05)


def test_the_slice_ends_with_a_walk_per_point_beside_the_single_bandwidth(opened):
    workspace = opened(**PEAK, h0=0.2)
    column, y = drawn(workspace), workspace.fit.dataset.Y["y"].to_numpy()
    grid = np.linspace(column["span"]["low"], column["span"]["high"], len(column["x"]))
    h, single = column["plain"]["h"], column["plain"]["single"]

    def estimate(bandwidth):
        return norm.pdf(grid, y[:, None], bandwidth).mean(axis=0)

    np.testing.assert_allclose(column["estimates"][-1], estimate(h), atol=1e-3)
    np.testing.assert_allclose(single["estimate"], estimate(single["h"]), atol=1e-3)
    np.testing.assert_allclose(
        column["estimates"][0], estimate(column["plain"]["path"][0]), atol=1e-3
    )
    assert np.median(h[abs(grid + 2.8) < 0.1]) < single["h"] < np.median(h[grid > -1]) / 3


@pytest.mark.parametrize(("h0", "fewest", "most"), [(0.2, 11, 20), (None, 0, 4)])
def test_the_words_count_the_other_samples_on_which_the_walks_win(opened, h0, fewest, most):
    words = drawn(opened(**PEAK, h0=h0))["plain"]["words"].replace("none", "0")
    assert fewest <= int(re.search(r"better on (\d+) of 20", words)[1]) <= most


@pytest.mark.parametrize(
    ("error", "said"),
    [(0.02, "0.020, is below"), (0.04, "0.040, is above"), (0.0301, "0.030, is the same as")],
)
def test_the_words_follow_the_errors_as_they_are_printed(error, said):
    assert f"{said} the 0.030 of" in comparison(error, Single(0.08, 0.03))


@pytest.mark.parametrize("estimator", ["paper", "studentized"])
def test_a_table_with_no_predictor_has_the_bandwidths_without_a_truth(opened, estimator):
    state = State()
    links.restore(state, {"data": "sample", "x": "none", "estimator": estimator})
    workspace = opened(**state.values_of("source", "sample_choices", "estimator"))
    column = drawn(workspace)
    grid = np.linspace(column["span"]["low"], column["span"]["high"], len(column["x"]))
    expected = workspace.fit.estimator.bandwidths(None, grid)[:, 0]
    np.testing.assert_allclose(column["plain"]["h"], expected)
    assert column["plain"]["single"] is None and "error" not in column["plain"]["words"]


@pytest.mark.parametrize(
    ("screen", "place"), [(RelevanceScreen, {"tab": "relevance"}), (SweepView, {"view": "map"})]
)
def test_what_needs_a_predictor_says_so_calmly_until_there_is_one(opened, screen, place):
    workspace = opened(**PEAK, **place)
    shown = screen(workspace)
    finish(workspace)
    assert "predictor" in shown._error.object and "error" not in shown._error.object
    workspace.state.d1 = 1
    finish(workspace)
    assert shown._error.object == "" and shown._veil.look == "fresh"


def test_a_link_to_the_errors_view_gets_the_slices_and_the_reason(opened):
    workspace = opened(**PEAK, view="error")
    view = json.loads(Wish.of(workspace.fit, workspace.state).whole())["body"]
    assert view["view"] == "slices" and "two columns" in view["warnings"]


def test_no_words_speak_of_predictors_or_of_several_bandwidths(opened):
    fit = opened(**PEAK, h0=0.2).fit
    result = explore(fit, {})
    summary = against_the_ideal(fit, result.point, result.trace)["y"]["summary"]
    assert summary.startswith("The bandwidth at w is about right")
    assert relevant_predictors(fit) is None
