import re
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest

from dashboards.screens.explore.sweeps import rates as rates_module
from dashboards.screens.explore.sweeps import words
from dashboards.screens.explore.sweeps.plane import Map
from dashboards.screens.explore.sweeps.rates import Rates
from dashboards.screens.explore.sweeps.scenes import map_scene, tuning_scene
from dashboards.screens.explore.sweeps.tuning import Sweep
from dashboards.session import fits
from dashboards.session.datasets import Dataset, ExampleRequest, ModelRequest, load
from dashboards.ui.packing import pack
from dashboards.ui.palette import column_colours
from dashboards.views.walk.samples import keeper
from rodeo_core import diagnose, examples, ideal
from rodeo_core.diagnosis import ending_rates
from rodeo_core.trace import ENDINGS

HOSTILE = "<b>$${x}$$"


def plots(scene):
    pack(scene)  # which refuses what the browser could not read
    return {figure["name"]: figure["plot"]["layers"] for figure in scene["figures"]}


def markup(scene):
    return "".join(
        [scene["lead"], scene["checks"] or "", *(one["key"] for one in scene["figures"])]
    )


def example(name, d1, n, tuning=None, **request):
    return fits.fit(load(ExampleRequest(name, d1, n, 0, **request)), tuning or fits.Tuning())


def finest(fit):
    found = Map.first(fit, {}, None, None, None)
    while not found.is_finest:
        found = found.finer()
    return found


def with_rates(fit, swept):
    sweep = Sweep.of(fit, {}, None, swept)
    list((rates := Rates(sweep)).find())
    return sweep, rates


@pytest.fixture(scope="module")
def table():
    rng, n = np.random.default_rng(0), 80
    X = pd.DataFrame(
        {
            HOSTILE: np.where(np.arange(n) % 9, rng.normal(size=n), np.nan),
            "kind": rng.choice(["p", "q", "r"], n),
            "day": pd.date_range("2024-01-01", periods=n, freq="3D"),
            "price": np.exp(rng.normal(5, 2, n)),
            "rooms": rng.integers(1, 5, n),
        }
    )
    Y = pd.DataFrame({"sold": np.where(X["rooms"] + rng.normal(size=n) > 2, "yes", "no")})
    dataset = Dataset(
        ModelRequest("StudentizedRodeo", pooled=False),
        X,
        Y,
        {},
        column_colours([*X, *Y], ["sold"]),
        log=("price",),
    )
    return fits.fit(replace(dataset, default_point=dataset.row(0)), fits.Tuning("studentized"))


@pytest.mark.parametrize(("across", "up"), [(HOSTILE, "kind"), ("day", "price"), ("rooms", "sold")])
def test_a_click_leads_to_the_walk_that_its_cell_shows(table, across, up):
    found = Map.first(table, {}, HOSTILE, across, up).finer().finer()
    for x, y in permutations([0.01, 0.5, 0.99], 2):
        moved = found.clicked(x, y, {})["w"]
        trace = table.estimator.trace(*table.dataset.split(table.dataset.point(moved)))
        cell = found.across.values.index(moved[across]), found.up.values.index(moved[up])
        assert found.across.edges[cell[0]] <= x <= found.across.edges[cell[0] + 1]
        assert found.plane.estimate[cell] == pytest.approx(trace.estimate, rel=1e-5)
        assert ENDINGS[found.endings[cell]] == trace.endings[0]
    assert Map.first(table, moved, HOSTILE, across, up).plane is found.plane
    assert list(plots(scene := map_scene(found))) == ["endings", "estimate"]
    assert HOSTILE not in markup(scene)


def test_tuning_leaves_the_row_out_only_while_w_is_that_row(table):
    for row, left_out in [(0, 0), (1, None)]:
        sweep = Sweep.of(table, {}, row, "a")
        trace = table.estimator.trace(
            *table.dataset.split(table.dataset.row(0)), leave_out=left_out
        )
        assert sweep.path.estimate[round(sweep.place(1))] == pytest.approx(trace.estimate, rel=1e-5)
    assert HOSTILE not in markup(tuning_scene(sweep, Rates(sweep)))


def test_a_path_outlasts_its_own_slider_but_no_other():
    dataset = load(ExampleRequest("b", 2, 500, 0))
    first, moved, other = (
        Sweep.of(fits.fit(dataset, fits.Tuning(**tuning)), {}, None, "a")
        for tuning in ({}, {"a": 2}, {"beta": 0.5})
    )
    assert moved.path is first.path and other.path is not first.path
    assert moved.current == 2


def test_the_map_counts_endings_only_where_the_truth_is_not_near_zero():
    found = finest(fit := example("a", 1, 5000, fits.Tuning(stop="1/n")))
    model, dataset = examples.get("a", 1), fit.dataset
    usual = np.median(model.pdf(*model.sample(1000, seed=0)))
    tally = dict.fromkeys(ENDINGS, 0)
    for x1, y1 in product(found.across.values, found.up.values):
        point = found.point | {"x1": x1, "y1": y1}
        if dataset.true_density(point)[0] >= 0.05 * usual:
            tally[fit.estimator.trace(*dataset.split(point)).endings[0]] += 1
    counted, scene = sum(tally.values()), map_scene(found)
    assert 0 < counted < found.endings.size and tally["resisted"]
    assert f"Of {counted} points counted" in scene["lead"] and "miss" not in scene["lead"]
    assert f"resists at <b>{tally['resisted']}</b>" in scene["lead"]
    layers = plots(scene)["endings"]
    assert {word: len(layers[word]["data"]["left"]) for word in ENDINGS} == tally
    assert len(layers["near zero"]["data"]["x"]) == found.endings.size - counted


@pytest.mark.parametrize(
    ("name", "a", "said"), [("c", None, "is narrow too at <b>6</b>"), ("b", -1, "is wider at")]
)
def test_a_narrowed_column_is_a_false_alarm_only_where_the_ideal_is_wider(name, a, said):
    found = finest(fit := example(name, 2, 20_000, fits.Tuning(a=a)))
    assert "alarm" not in markup(map_scene(found))  # nothing is claimed before it is computed
    found = found.checked()
    assert len({check.cell for check in found.checks}) == 6
    for (i, j), justified, _ in found.checks:
        w = fit.dataset.split(found.point | {"x2": found.across.values[i], "y": found.up.values[j]})
        trace, best = fit.estimator.trace(*w), ideal(fit.estimator, *w, fit.dataset.truth)
        assert trace.endings[1] == "narrowed"
        assert justified == (best.judge(trace)["reading"]["x2"] == "justified")
        if justified:
            assert best.bandwidth[1] < 1.25 * trace.reference[1]
        else:
            assert best.bandwidth[1] > trace.bandwidth[1]
    assert said in words.map_checks(found)
    assert ("alarm" in words.map_checks(found)) == (name == "b")


def test_tuning_tells_the_endings_where_no_value_narrows_just_what_matters():
    fit = example("a", 3, 20_000, fits.Tuning(stop="1/n"))
    sweep = Sweep.of(fit, {}, None, "beta")
    assert fit.estimator.trace(*fit.dataset.split(sweep.point)).endings[:3] == ("resisted",) * 3
    assert not sweep.stretches and "x1, x2 and x3 resist." in words.sweep_lead(sweep)


@pytest.mark.parametrize("swept", ["a", "beta", "h0", "n"])
def test_the_bars_and_counts_are_the_rates_of_the_other_samples(table, swept):
    sweep, rates = with_rates(table, swept)
    w = table.dataset.split(sweep.point)
    *expected, now = ending_rates(table.estimator, *w, swept, [*rates.grid, sweep.current])
    layers = plots(tuning_scene(sweep, rates))["rates"]
    drawn = np.zeros_like(expected)
    for k, word in enumerate(ENDINGS):
        bars = pd.DataFrame(layers[word]["data"])
        for bar in bars.itertuples():
            (i,) = [i for i, v in enumerate(rates.grid) if bar.left < sweep.place(v) < bar.right]
            drawn[i, sweep.shown[::-1][int(bar.bottom)], k] = bar.top - bar.bottom
    np.testing.assert_allclose(drawn / drawn.sum(axis=2, keepdims=True), expected)
    for j, text in zip(sweep.shown, layers["tallies"]["data"]["text"], strict=True):
        assert text.startswith(f"{round(20 * now[j].max())} {ENDINGS[now[j].argmax()]}")


def test_rates_come_later_and_outlast_a_cancelled_search_and_their_own_slider():
    first = Rates(Sweep.of(example("b", 1, 501, fits.Tuning(a=0.2)), {}, None, "a"))
    assert len(first.missing) == 16
    search = first.find()
    next(search), next(search)
    moved = Rates(Sweep.of(example("b", 1, 501, fits.Tuning(a=3)), {}, None, "a"))
    assert moved.missing[0] == 3 and set(moved.missing) == set(first.grid[1:])
    other = Rates(Sweep.of(example("b", 1, 501, fits.Tuning(a=0.2, beta=0.5)), {}, None, "a"))
    assert len(other.missing) == 16


def test_rates_draw_no_samples_that_a_diagnosis_has_drawn(monkeypatch):
    fit = example("b", 1, 502)
    w = fit.dataset.split(fit.dataset.point({}))
    assert len(diagnose(fit.estimator, *w, fit.dataset.truth, keep=keeper(fit)).table["repeats"])
    monkeypatch.setattr(type(fit.dataset.truth), "sample", lambda *_, **__: pytest.fail("drawn"))
    assert not with_rates(fit, "a")[1].missing


@pytest.mark.parametrize(("cells", "along_a", "along_n"), [(5000, 5, 2), (2000, 0, 1)])
def test_larger_data_gets_fewer_values(monkeypatch, cells, along_a, along_n):
    monkeypatch.setattr(rates_module, "_MOST_CELLS", cells)
    fit = example("b", 1, 500)
    sweep = Sweep.of(fit, {}, None, "a")
    assert len(Rates(sweep).grid) == along_a
    assert ("too large" in words.rates_key(sweep, Rates(sweep))) == (not along_a)
    assert len(Rates(Sweep.of(fit, {}, None, "n")).grid) == along_n


def test_a_mystery_gives_nothing_away():
    fit = example("b", 2, 1000, mystery=3, withheld=True)
    scenes = [tuning_scene(*with_rates(fit, swept)) for swept in ("a", "n")]
    for scene in [*scenes, map_scene(finest(fit).checked())]:
        assert not re.search("matters\\b|not matter|truth|ideal|other samples", pack(scene))
    assert set(plots(scenes[0])["bandwidths"]["lines"]["data"]["line_width"]) == {2}
    assert Sweep.of(fit, {}, None, "n").values == [500, 1000]


def test_a_click_along_n_sets_it_on_an_example_only(table):
    assert Sweep.of(example("b", 1, 500), {}, None, "n").clicked(2.2, 0, {}) == {"n": 2000}
    assert Sweep.of(table, {}, None, "n").clicked(0, 0, {}) == {}


def test_with_the_trend_removed_there_are_no_rates(table):
    fit = fits.fit(table.dataset, fits.Tuning("studentized", detrend=True))
    scene = tuning_scene(*with_rates(fit, "n"))
    assert "no rates" in markup(scene) and not len(plots(scene)["rates"]["ignored"]["data"]["top"])
