import os
import pickle

import joblib
import numpy as np
import pandas as pd
import pytest

from benchmarks.cluster import counting, local_cluster
from rodeo_core import CDRodeo, PooledRodeo, effects, examples, experiments

MODEL = examples.get("b", 3)
X, Y = MODEL.sample(20_000, seed=0)
X0, Y0 = MODEL.sample(6000, seed=1)


@pytest.fixture(scope="module")
def client():
    with local_cluster() as client:
        assert len({os.getpid(), *client.run(os.getpid).values()}) == 3
        yield client


def tasks_run(client):
    return client.run(lambda dask_worker: dask_worker.state.executed_count)


def test_points_get_the_same_results_and_the_rows_travel_once_per_worker(client):
    def count_arrivals():
        """Counts, in the worker, the copies of the rows that are unpickled there."""
        from rodeo_core._rodeo.sums import Tiles

        make, os.environ["TILES_ARRIVED"] = Tiles.__new__, "0"

        def counted(*arguments):
            os.environ["TILES_ARRIVED"] = str(int(os.environ["TILES_ARRIVED"]) + 1)
            return make(*arguments)

        Tiles.__new__ = counted

    est = CDRodeo().fit(X, Y, MODEL.marginal_pdf(X))
    before = tasks_run(client)
    client.run(count_arrivals)
    with joblib.parallel_config(backend="dask"):
        on_cluster = est.pdf(X0, Y0)
    np.testing.assert_allclose(on_cluster, est.pdf(X0, Y0), rtol=1e-5)
    ran = [count - before[worker] for worker, count in tasks_run(client).items()]
    assert min(ran) >= 1 and sum(ran) > 2
    assert set(client.run(lambda: os.environ["TILES_ARRIVED"]).values()) == {"1"}


def test_a_fit_and_its_verdicts_get_the_same_results_from_small_tasks(client):
    x, y = MODEL.sample(1500, seed=2)

    def work():
        model = PooledRodeo().fit(x, y)
        table = model.relevance(10).join(effects(model)["change"])
        return model, table.assign(mean=model.predict(x[:3]))

    with counting(client) as sent:
        model, on_cluster = work()
    pd.testing.assert_frame_equal(on_cluster, work()[1], rtol=1e-4, atol=1e-4)
    assert len(sent.tasks) > 10 and max(sent.tasks) < 5000
    assert sum(sent.scattered) < 1.5 * len(pickle.dumps(model))  # which holds the rows too


def test_experiments_get_the_same_results(client):
    def work():
        return experiments.curse_of_dimensionality([1, 2], n=2000, n_samples=3)

    with joblib.parallel_config(backend="dask"):
        on_cluster = work()
    pd.testing.assert_frame_equal(on_cluster, work(), rtol=1e-4, atol=1e-3)


def test_a_fitted_model_outlives_the_workers_that_held_its_rows(client):
    est = CDRodeo().fit(X, Y, MODEL.marginal_pdf(X))
    with joblib.parallel_config(backend="dask"):
        before = est.pdf(X0, Y0)
        client.restart_workers(list(client.nthreads()))
        client.wait_for_workers(2)
        np.testing.assert_allclose(est.pdf(X0, Y0), before, rtol=1e-5)
