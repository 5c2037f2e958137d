"""CDRodeo beside other tools, on densities and on relevance. Extra real tables may be named.

Peers run with their documented defaults, apart from the settings seen below.
"""

import multiprocessing
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from flexcode import FlexCodeModel
from flexcode.regression_models import RandomForest
from ngboost import NGBRegressor
from scipy.stats import norm
from sklearn.ensemble import RandomForestRegressor
from sklearn.feature_selection import mutual_info_regression
from sklearn.inspection import permutation_importance
from statsmodels.nonparametric.kernel_density import KDEMultivariateConditional

from rodeo_core import StudentizedRodeo, examples, tune
from rodeo_core._engine.types import Floats
from rodeo_core.distribution import Distribution
from rodeo_core.heldout import score_law

from .models import MODELS, draw, real_tables

TEST_ROWS, PATIENCE = 200, 60  # seconds, for statsmodels' cross-validation
Method = Callable[[pd.DataFrame, Floats, pd.DataFrame], Distribution]


def as_numbers(*frames: pd.DataFrame) -> list[Floats]:
    """Standardized, with each category as its place in the alphabet."""
    whole = pd.concat(frames).apply(
        lambda c: c if c.dtype.kind in "fi" else c.factorize(sort=True)[0]
    )
    scaled = ((whole - whole.mean()) / whole.std()).to_numpy(float)
    return np.split(scaled, np.cumsum([len(frame) for frame in frames])[:-1])


def grid_for(y: Floats, size: int) -> Floats:
    return np.linspace(y.min() - 0.5, y.max() + 0.5, size)


def rodeo(X: pd.DataFrame, y: Floats, new: pd.DataFrame, tuned: bool = False) -> Distribution:
    est = StudentizedRodeo().fit(X, y)
    if tuned:
        est = est.retuned(**tune(est).iloc[0][["a", "detrend"]])
    return est.distribution(new)


def statsmodels_kde(X: pd.DataFrame, y: Floats, new: pd.DataFrame, bw: str) -> Distribution:
    """Its bandwidths, in a faster evaluation of its Gaussian product kernel."""
    x, x0 = as_numbers(X, new)
    h = np.abs(KDEMultivariateConditional([y], x, "c", "c" * x.shape[1], bw=bw).bw)
    distances = np.array([(((x - row) / h[1:]) ** 2).sum(axis=1) for row in x0])
    weights, grid = (
        np.exp(-0.5 * (distances - distances.min(axis=1, keepdims=True))),
        grid_for(y, 1500),
    )
    return Distribution(
        grid, weights @ norm.pdf(grid, y[:, None], h[0]) / weights.sum(axis=1)[:, None]
    )


def flexcode_forest(X: pd.DataFrame, y: Floats, new: pd.DataFrame) -> Distribution:
    (x, x0), held = as_numbers(X, new), len(y) // 5
    forest = {"n_estimators": 50, "min_samples_leaf": 5, "max_features": 0.5, "random_state": 0}
    model = FlexCodeModel(RandomForest, 45, "cosine", y.min(), y.max(), forest)
    model.fit(x[held:], y[held:])
    model.tune(x[:held], y[:held])
    pdf, grid = model.predict(x0, 2000)
    return Distribution(grid.ravel(), pdf)


def ngboost_normal(X: pd.DataFrame, y: Floats, new: pd.DataFrame) -> Distribution:
    x, x0 = as_numbers(X, new)
    law, grid = (
        NGBRegressor(verbose=False, random_state=0).fit(x, y).pred_dist(x0).params,
        grid_for(y, 8000),
    )
    return Distribution(grid, norm.pdf(grid, law["loc"][:, None], law["scale"][:, None]))


def impatient(method: Method, *arguments: object) -> Distribution:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply_async(method, arguments).get(PATIENCE)


METHODS: dict[str, Method] = {
    "CDRodeo, studentized": rodeo,
    "CDRodeo, tuned": partial(rodeo, tuned=True),
    "statsmodels, rule of thumb": partial(statsmodels_kde, bw="normal_reference"),
    "statsmodels, cross-validated": partial(impatient, partial(statsmodels_kde, bw="cv_ml")),
    "FlexCode, random forest": flexcode_forest,
    "NGBoost, normal": ngboost_normal,
}


def area_from_truth(law: Distribution, model: examples.Example, x0: Floats, unit: float) -> float:
    """∫|f̂ − f| as 2 − 2∫min(f̂, f), which also counts true mass outside the grid."""
    truths = np.array([model.pdf(x[None], law.grid * unit) * unit for x in x0])
    return float(np.mean(2 - 2 * np.trapezoid(np.minimum(law.pdf, truths), law.grid)))


def densities(files: list[str]) -> None:
    cases = [(name, *draw(name, n + TEST_ROWS, d1, 0)[:2]) for name, n, d1 in
             [("spread", 500, 3), ("correlated", 5000, 10), ("bimodal", 5000, 10)]]  # fmt: skip
    table: dict[str, dict[str, str]] = {}
    for case, X, y in [*cases, *real_tables(files)]:
        order, unit = np.random.default_rng(0).permutation(len(y)), y.std()
        test, train, scaled = order[:TEST_ROWS], order[TEST_ROWS:], y.to_numpy() / unit
        for name, method in METHODS.items():
            # One pass of the cross-validation is quadratic in the rows.
            if "cross" in name and len(train) > 1000:
                table.setdefault(case, {})[name] = "not tried"
                continue
            start = time.perf_counter()
            try:
                law = method(X.iloc[train], scaled[train], X.iloc[test])
            except multiprocessing.TimeoutError:
                table[case][name] = f"over {PATIENCE} s"
                continue
            elapsed = time.perf_counter() - start
            if case in examples.NAMES:
                score = area_from_truth(
                    law, examples.get(case, X.shape[1]), X.to_numpy()[test], unit
                )
            else:
                score = score_law(law, scaled[test], 1)["cde_loss"]
            table.setdefault(case, {})[name] = f"{score:.2f} ({elapsed:.1f} s)"
        print(case, table[case], file=sys.stderr, flush=True)
    print(pd.DataFrame(table).to_string())


def by_rodeo(X: pd.DataFrame, y: pd.Series) -> list[str]:
    return list(StudentizedRodeo().fit(X, y).relevance().query("verdict == 'relevant'").index)


def by_permutation(X: pd.DataFrame, y: pd.Series) -> list[str]:
    """Importance on held-out rows that is more than two deviations above zero."""
    x, held = as_numbers(X)[0], len(y) // 4
    forest = RandomForestRegressor(min_samples_leaf=5, n_jobs=-1, random_state=0).fit(
        x[held:], y[held:]
    )
    found = permutation_importance(forest, x[:held], y[:held], n_repeats=5, random_state=0)
    return list(X.columns[found.importances_mean > 2 * found.importances_std])


def by_information(X: pd.DataFrame, y: pd.Series) -> list[str]:
    """Mutual information above that of 40 shuffled columns."""
    x = as_numbers(X)[0]
    decoys = np.random.default_rng(0).permuted(x[:, np.arange(40) % x.shape[1]], axis=0)
    information = mutual_info_regression(np.hstack([x, decoys]), y, random_state=0, n_jobs=-1)
    return list(X.columns[information[:-40] > information[-40:].max()])


def relevance(seeds: int = 2) -> None:
    tables = [draw(name, 5000, 10, seed) for name in MODELS for seed in range(seeds)]
    relevant = sum(len(truth) for *_, truth in tables)
    for method in (by_rodeo, by_permutation, by_information):
        start, hits, alarms = time.perf_counter(), 0, 0
        for X, y, truth in tables:
            called = set(method(X, y))
            hits, alarms = hits + len(called & set(truth)), alarms + len(called - set(truth))
        print(
            f"{method.__name__}: found {hits} of {relevant}, false alarms {alarms} of "
            f"{10 * len(tables) - relevant}, "
            f"{(time.perf_counter() - start) / len(tables):.1f} s a table"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    densities(sys.argv[1:])
    relevance()
