import os
import threading
import traceback
import warnings

import joblib
import numpy as np
import pandas as pd
import pytest

from rodeo_core import (
    Cancelled,
    CDRodeo,
    PooledRodeo,
    diagnose,
    examples,
    experiments,
    monitor,
)
from rodeo_core._base import batches
from rodeo_core._base.sample import Sample
from rodeo_core._rodeo import points

MODEL = examples.get("b", 3)
X, Y = MODEL.sample(2000, seed=0)
X0, Y0 = MODEL.sample(600, seed=1)


def work():
    density = CDRodeo().fit(X, Y, MODEL.marginal_pdf(X)).pdf(X0, Y0)
    return density, experiments.curse_of_dimensionality([1, 2], n=500, n_samples=3)


def test_one_configured_worker_keeps_the_work_in_the_calling_thread(monkeypatch):
    threads, walk = set(), points.Walk

    def noted(*arguments):
        threads.add(threading.get_ident())
        return walk(*arguments)

    monkeypatch.setattr(points, "Walk", noted)
    with joblib.parallel_config(n_jobs=1):
        work()
    assert threads == {threading.get_ident()}


@pytest.mark.parametrize(
    ("config", "n_jobs", "workers"),
    [
        ({}, -1, joblib.cpu_count()),
        ({"prefer": "threads"}, -1, joblib.cpu_count()),
        ({"n_jobs": 3}, -1, 3),
        ({"n_jobs": 3}, None, 3),
        ({"n_jobs": 1}, 3, 3),
    ],
)
def test_how_many_work_at_once(config, n_jobs, workers):
    all_there = threading.Barrier(workers, timeout=20)

    def meet():
        all_there.wait()
        return threading.get_ident()

    with joblib.parallel_config(**config):
        assert len(set(batches.parallel_map(meet, [()] * 2 * workers, n_jobs))) == workers


def test_multiprocessing_gives_the_same_results_on_mapped_arrays():
    density, rows = work()
    with joblib.parallel_config(backend="multiprocessing", n_jobs=2, max_nbytes="1K"):
        assert os.getpid() not in set(batches.parallel_map(os.getpid, [()] * 2, -1))
        density_there, rows_there = work()
    np.testing.assert_allclose(density_there, density, rtol=1e-5)
    pd.testing.assert_frame_equal(rows_there, rows, rtol=1e-4)


def test_multiprocessing_takes_and_returns_local_functions():
    with joblib.parallel_config(backend="multiprocessing", n_jobs=2):
        made = list(batches.parallel_map(lambda k: lambda: k, [(1,), (2,)], -1))
    assert [function() for function in made] == [1, 2]


def test_multiprocessing_gives_the_same_verdicts_and_diagnoses():
    def judge():
        paper = CDRodeo().fit(x, y, MODEL.marginal_pdf(x))
        return PooledRodeo().fit(x, y).relevance(10), diagnose(paper, x[0], y[0], truth=MODEL).table

    x, y = X[:300], Y[:300]
    with joblib.parallel_config(backend="multiprocessing", n_jobs=2):
        there = judge()
    for one, other in zip(there, judge(), strict=True):
        pd.testing.assert_frame_equal(one, other, rtol=1e-4, atol=1e-4)


def test_multiprocessing_can_be_cancelled_on_the_way(tmp_path):
    stop, jobs = threading.Event(), [(tmp_path / str(i),) for i in range(40)]
    with (
        joblib.parallel_config(backend="multiprocessing", n_jobs=2),
        monitor(lambda fraction: stop.set(), stop),
        pytest.raises(Cancelled),
    ):
        list(batches.parallel_map(os.mkdir, jobs, -1))
    assert 0 < len(list(tmp_path.iterdir())) < len(jobs)


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_an_abandoned_batch_is_quiet_without_touching_the_warning_filters(n_jobs, monkeypatch):
    def use():
        assert list(batches.parallel_map(abs, [(-1,), (-2,)], n_jobs)) == [1, 2]
        next(batches.parallel_map(abs, [(-1,)] * 50, n_jobs))
        cancel = threading.Event()
        with pytest.raises(Cancelled), monitor(cancel=cancel):
            for _ in batches.parallel_map(abs, [(-1,)] * 50, n_jobs):
                cancel.set()

    # The filters belong to the process: two threads that save and restore them mix them up.
    changes = []
    with warnings.catch_warnings(record=True) as heard, monkeypatch.context() as patch:
        warnings.simplefilter("always")
        for name in ("simplefilter", "filterwarnings"):
            patch.setattr(warnings, name, lambda *given, **_: changes.append(given))
        use()
    assert changes == [] and heard == []


def test_encoding_rows_silence_no_warnings_even_through_pandas(monkeypatch):
    def spy(action, category=Warning, *_):
        if action == "ignore" and issubclass(UserWarning, category):
            silenced.append([f"{f.name}: {f.line}" for f in traceback.extract_stack(limit=9)])

    silenced = []
    monkeypatch.setattr(warnings, "simplefilter", spy)
    frame = pd.DataFrame({"x": X[:80, 0], "kind": ["u", "v"] * 40, "flag": X[:80, 1] > 0})
    answers = np.where(X[:80, 0] > 0, "yes", "no")
    Sample.of(frame, answers, True).in_groups(np.arange(80) // 4).encode_x(frame, True)
    assert not silenced, "\n".join(silenced[0])
