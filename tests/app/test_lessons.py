"""Every claim that a lesson makes about its figure."""

import numpy as np
import pytest
from scipy.signal import find_peaks

from dashboards.screens.learn import work_for
from dashboards.session.state import LESSON_NAMES, State
from dashboards.views.lessons.catalogue import LESSONS


@pytest.fixture
def figure(opened):
    def compute(name, case=None, **changes):
        lesson = LESSONS[name]
        workspace = opened(**State.preset(**lesson.settings | lesson.cases.get(case, {}) | changes))
        result = work_for(lesson, workspace.fit, workspace.state)()
        assert "nan" not in lesson.formula(result)
        return result

    return compute


@pytest.fixture
def walk(figure):
    return lambda *arguments, **changes: figure(*arguments, **changes)[0].trace


TRUE_PEAK = np.sqrt(2 / np.pi)


def peaks(curve):
    return len(find_peaks(curve, prominence=0.02)[0])


def test_links_know_every_lesson():
    assert tuple(LESSONS) == LESSON_NAMES


def test_bias_against_variance(figure):
    spiky, good, merged = (figure("bandwidth", h0=h) for h in (0.03, 0.1, 1))
    assert peaks(spiky.estimate) > 6 and peaks(spiky.truth) == 2 and peaks(merged.estimate) == 1
    assert good.error < 0.25 < min(spiky.error, merged.error, figure("bandwidth").error)


def test_what_z_measures(figure):
    opening, narrow = figure("z"), figure("z", h0=0.05)
    x1, x2 = opening.curves
    assert opening.start.z[0] < 0 and x1[-1] < 0.6 * x1[0] and np.ptp(x2) < 0.05
    assert list(opening.start.evidence[:2] > 1) == [True, False]
    assert (
        narrow.start.evidence[0] < 1 and narrow.start.threshold[0] > 10 * opening.start.threshold[0]
    )


def test_the_reverse_step(walk):
    trace = walk("reverse")
    start, last = trace.steps[0], [step for step in trace.steps if step.phase == "reverse"][-1]
    assert len(set(start.bandwidth)) == 1
    assert list(last.bandwidth > start.bandwidth) == [False, True, False] and last.stops[1] == "cap"
    assert last.estimate == pytest.approx(start.estimate, abs=0.01)
    assert trace.estimate > start.estimate + 0.1


def test_the_direct_step(walk):
    trace = walk("direct")
    steps = [step for step in trace.steps if step.phase == "direct"]
    assert (np.diff([step.threshold[2] for step in steps]) > 0).all()
    assert (np.diff([step.estimate for step in steps]) >= 0).all() and trace.estimate < TRUE_PEAK
    assert trace.readings[::2] == ("narrowed", "narrowed") and trace.steps[-1].stops[::2] == (
        "test",
        "test",
    )
    few = walk("direct", n=2000)
    assert (few.bandwidth[::2] > trace.bandwidth[::2]).all()
    assert (few.steps[0].threshold > trace.steps[0].threshold).all()


def test_why_both_steps(figure):
    result, landscape = figure("both", "Direct")
    direct, revdir, reverse = (landscape.walks[name] for name in ("direct", "revdir", "reverse"))
    stop, curve = direct.bandwidth[1], landscape.curve
    assert stop == pytest.approx(0.5, abs=0.05)
    assert curve[curve.bandwidth.between(0.25, 0.4)].evidence.min() > 1
    z = result.fit.estimator.probe([0], 0.75, [[0.4, 0.7], [0.4, 0.35]]).z[:, 1]
    assert z[0] * z[1] < 0
    assert revdir.steps[0].bandwidth[1] < 0.8 * stop and revdir.bandwidth[1] < stop / 3
    errors = [abs(trace.estimate - result.true_value) for trace in (direct, revdir, reverse)]
    assert max(errors[1:]) < errors[0] / 2
    assert len(reverse.steps) > len(revdir.steps)


def test_what_the_knobs_do(walk):
    usual, strict, fine = walk("tuning"), walk("tuning", a=4), walk("tuning", beta=0.95)
    assert (strict.bandwidth[::2] > usual.bandwidth[::2]).all()
    assert strict.estimate < usual.estimate - 0.05 < TRUE_PEAK
    assert len(fine.steps) - 1 > 3 * (len(usual.steps) - 1)
    assert fine.estimate == pytest.approx(usual.estimate, abs=0.02)
    assert walk("tuning", h0=0.05).readings[0] == "widened"


def test_when_it_fails(walk):
    assert walk("failures", "An edge").readings[1] == "narrowed"
    crowded = walk("failures", "Too many columns")
    assert len(crowded.columns) > np.log(100_000)
    assert crowded.stop_reason == "emergency" and crowded.readings[0] != "narrowed"
    assert walk("failures", "A straight stretch").readings[0] != "narrowed"
    assert walk("failures", "A straight stretch", w={"x1": 0.0}).readings[0] == "narrowed"


def test_what_studentizing_changes(figure):
    def called(found):
        return list(found.table.query("verdict == 'relevant'").index)

    found = figure("studentized")
    X = found.fit.dataset.X
    assert X["x1"].corr(X["x2"]) == pytest.approx(0.7, abs=0.03)
    assert called(found.walks["paper"]) == []
    assert called(found.walks["studentized"]) == called(found.twins) == ["x1"]
    samples = [figure("studentized", n=500, seed=seed) for seed in range(4)]
    assert all(called(found.twins) == ["x1"] for found in samples)
    fooled = [found for found in samples if "x2" in called(found.walks["studentized"])]
    assert {found.twins.table.loc["x2", "reason"] for found in fooled} == {"stands in for x1"}
