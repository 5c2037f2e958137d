"""A walk held against the ideal, as the cards and their notes tell it."""

import numpy as np
import pytest

from dashboards.views.walk.ideal import ideal_at
from rodeo_core import ideal

SMALL = {"d1": 2, "n": 5000}


def best(workspace):
    return ideal_at(workspace.fit, workspace.fit.dataset.point(workspace.state.w))


@pytest.mark.parametrize(
    "change",
    [
        {"a": -1, "beta": 0.5, "h0": 3, "walk": "direct", "stop": "1/n"},
        {"kernel": "biweight"},
        {"estimator": "studentized"},
        {"w": {"x1": 0.5}},
    ],
)
def test_the_cached_ideal_is_that_of_the_fit_and_is_shared_between_tunings(opened, change):
    first, other = best(opened(**SMALL)), opened(**SMALL | change)
    dataset = other.fit.dataset
    own = ideal(other.fit.estimator, *dataset.split(dataset.point(other.state.w)), dataset.truth)
    np.testing.assert_array_equal(best(other).bandwidth, own.bandwidth)
    assert (best(other) is first) == ("a" in change)


def test_a_mystery_has_no_ideal_until_it_is_answered(opened):
    assert best(opened(**SMALL, mystery=3)) is None
    assert best(opened(**SMALL, mystery=3, answer=["x1"])) is not None
