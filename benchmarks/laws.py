"""Held-out laws beside three peers, and coverage on dependent rows. Extra files may be named."""

import sys
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from lightgbm import LGBMRegressor, early_stopping
from quantile_forest import RandomForestQuantileRegressor
from scipy.signal import lfilter
from scipy.stats import norm
from sklearn.linear_model import RidgeCV
from sklearn.model_selection import KFold

from benchmarks import real_tables
from rodeo_core import PooledRodeo, StudentizedRodeo, held_out
from rodeo_core._base.types import Floats
from rodeo_core.distribution import Distribution

MOST_ROWS, TEST_ROWS = 4000, 1000
WIDTHS = np.geomspace(0.05, 1, 9)  # of a peer's kernel, in deviations of its residuals
_BOOSTING: dict[str, Any] = {
    "n_estimators": 1500,
    "learning_rate": 0.05,
    "num_leaves": 15,
    "min_child_samples": 10,
    "verbose": -1,
    "n_jobs": 1,
}
Method = Callable[[pd.DataFrame, Floats, pd.DataFrame], Distribution]


def _encoded(X: pd.DataFrame, new: pd.DataFrame) -> list[Floats]:
    return np.split(real_tables.one_hot(pd.concat([X, new])).to_numpy(), [len(X)])


def _smoothed(y: Floats, draws: Floats, own: Floats, unit: float) -> Distribution:
    """Kernels on each row of `draws`, as wide as best suits y given its out-of-sample `own`."""
    some = slice(0, 1000)
    scores = [
        np.log(norm.pdf(y[some, None], own[some], h * unit).mean(axis=1) + 1e-3).mean()
        for h in WIDTHS
    ]
    grid, h = _grid(y), WIDTHS[np.argmax(scores)] * unit
    pdf = [np.exp(-0.5 * ((grid - row[:, None]) / h) ** 2).mean(axis=0) for row in draws]
    return Distribution(grid, np.array(pdf) / (h * np.sqrt(2 * np.pi)))


def _grid(y: Floats) -> Floats:
    return np.linspace(y.min() - 2, y.max() + 2, 1500)


def _around(y: Floats, out_of_fold: Floats, mean: Floats) -> Distribution:
    """One law of the residuals for every row."""
    residuals = y - out_of_fold
    errors = np.quantile(residuals, (np.arange(150) + 0.5) / 150)
    judged, others = np.arange(len(y)) % 2 == 0, residuals[1::2][:500]
    own = out_of_fold[judged, None] + others
    return _smoothed(y[judged], mean[:, None] + errors, own, residuals.std())


def ridge(X: pd.DataFrame, y: Floats, new: pd.DataFrame) -> Distribution:
    x, x0 = _encoded(X, new)
    model = RidgeCV(np.logspace(-3, 4, 22)).fit(x, y)
    deviation = np.sqrt(-model.best_score_)  # left out one at a time
    return Distribution(_grid(y), norm.pdf(_grid(y), model.predict(x0)[:, None], deviation))


def quantile_forest(X: pd.DataFrame, y: Floats, new: pd.DataFrame) -> Distribution:
    (x, x0), levels = _encoded(X, new), list((np.arange(60) + 0.5) / 60)
    forest = RandomForestQuantileRegressor(
        150, min_samples_leaf=3, max_samples_leaf=None, max_features=0.6, random_state=0
    ).fit(x, y)
    own = forest.predict(x, levels, oob_score=True)
    return _smoothed(y, forest.predict(x0, levels), own, (y - own.mean(axis=1)).std())


def boosting(X: pd.DataFrame, y: Floats, new: pd.DataFrame) -> Distribution:
    (x, x0), out_of_fold, mean = _encoded(X, new), np.empty(len(y)), np.zeros(len(new))
    for train, test in KFold(5, shuffle=True, random_state=0).split(x):
        model = LGBMRegressor(**_BOOSTING)
        stop = early_stopping(40, verbose=False)
        model.fit(x[train], y[train], eval_set=[(x[test], y[test])], callbacks=[stop])
        out_of_fold[test] = model.predict(x[test])
        mean += np.asarray(model.predict(x0)) / 5
    return _around(y, out_of_fold, mean)


def pooled(X: pd.DataFrame, y: Floats, new: pd.DataFrame) -> Distribution:
    return PooledRodeo().fit(X, y).distribution(new)


def trend_alone(X: pd.DataFrame, y: Floats, new: pd.DataFrame) -> Distribution:
    """The pooled model's trend, with one law of the residuals in place of its walks."""
    shifted = y - y.mean()  # not positive, so it stays off a log scale
    centred = PooledRodeo().fit(X, shifted)._table.centred(-1)
    column, rows = centred.sample.columns[-1], centred.rows(centred.sample.encode_x(new), y[:0])
    means = (column.numbers(mean) + y.mean() for mean in (centred.trend.out_of_fold, rows.mean))
    return _around(y, *means)


def studentized(X: pd.DataFrame, y: Floats, new: pd.DataFrame) -> Distribution:
    return StudentizedRodeo().fit(X, y).distribution(new)


PEERS: list[Method] = [ridge, quantile_forest, boosting]
OURS: list[Method] = [pooled, trend_alone, studentized]


def losses(law: Distribution, y: Floats) -> pd.DataFrame:
    beyond = np.maximum(law.grid[0] - y, 0) + np.maximum(y - law.grid[-1], 0)
    crps = np.trapezoid((law.cdf - (law.grid >= y[:, None])) ** 2, law.grid) + beyond
    log_loss = -np.log(np.maximum(law.pdf_at(y), 1e-3))
    return pd.DataFrame({"crps": crps, "log": log_loss, "covered": abs(law.cdf_at(y) - 0.5) < 0.45})


def scores(X: pd.DataFrame, y: pd.Series) -> pd.DataFrame:
    """Five folds of the shuffled rows, or as many as give 1,000 held-out rows."""
    rows = np.random.default_rng(0).permutation(len(y))[:MOST_ROWS]
    X, scaled = X.iloc[rows], y.to_numpy()[rows] / y.std()
    splits = list(KFold(5).split(rows))[: -(-5 * TEST_ROWS // len(rows))]
    table = {}
    for method in [*OURS, *PEERS]:
        parts = [losses(method(X.iloc[a], scaled[a], X.iloc[b]), scaled[b]) for a, b in splits]
        table[method.__name__] = pd.concat(parts).mean()
    return pd.DataFrame(table).T


def compare(tables: Iterable[real_tables.Real]) -> None:
    print(
        "| Table | Best peer | CRPS ratio | Log loss less | Covered | Trend alone | Studentized |"
    )
    lines = []
    for name, X, y in tables:
        table = scores(X, y)
        ours, peers = table[: len(OURS)], table[len(OURS) :]
        lines.append([np.log(ours["crps"] / peers["crps"].min()), ours["log"] - peers["log"].min()])
        _print_line(name, peers["crps"].idxmin(), lines[-1], f"{ours['covered'].iloc[0]:.1%}")
    _print_line("Mean", "", np.mean(lines, axis=0), "")


def _print_line(name: str, peer: str, line: Any, covered: str) -> None:
    ratios, gaps = np.exp(np.array(line[0])), np.array(line[1])
    others = " | ".join(f"{r:.2f}, {g:+.2f}" for r, g in zip(ratios[1:], gaps[1:], strict=True))
    print(
        f"| {name} | {peer} | {ratios[0]:.3f} | {gaps[0]:+.2f} | {covered} | {others} |", flush=True
    )


def sites(rng: np.random.Generator) -> tuple[Floats, Floats]:
    """100 sites of 20 rows, then 1,000 new sites of one row."""
    site = np.append(np.repeat(np.arange(100), 20), np.arange(100, 1100))
    x = np.column_stack([rng.normal(size=(1100, 5))[site], rng.normal(size=3000)])
    return x, 0.5 * x[:, -1] + rng.normal(size=1100)[site] + 0.5 * rng.normal(size=3000)


def series(rng: np.random.Generator, phi: float) -> tuple[Floats, Floats]:
    """2,000 consecutive rows, then 1,000 from far in the future."""
    z = lfilter([1], [1, -phi], rng.normal(size=(60_000, 6)), axis=0)[
        np.r_[1000:3000, 10_000:60_000:50]
    ]
    return z[:, :5], z[:, 0] + z[:, 5]


def dependent_rows(seeds: int = 6) -> None:
    print("| Rows | Estimator | The held-out check says | New rows get | Mean gap in one table |")
    kinds: dict[str, Callable[[np.random.Generator], tuple[Floats, Floats]]] = {
        "100 sites": sites,
        "Series, 0.9": lambda rng: series(rng, 0.9),
        "Series, 0.99": lambda rng: series(rng, 0.99),
    }
    for name, draw in kinds.items():
        for Estimator in (PooledRodeo, StudentizedRodeo):
            pairs = []
            for seed in range(seeds):
                x, y = draw(np.random.default_rng(seed))
                est = Estimator().fit(x[:2000], y[:2000])
                truly = losses(est.distribution(x[2000:2500]), y[2000:2500])["covered"].mean()
                pairs.append((held_out(est).coverage[0.9], truly))
            (said, got), gap = np.mean(pairs, axis=0), np.abs(np.diff(pairs)).mean()
            print(
                f"| {name} | {Estimator.__name__} | {said:.1%} | {got:.1%} | {gap:.1%} |",
                flush=True,
            )


if __name__ == "__main__":
    compare(real_tables.usual(sys.argv[1:]))
    compare(real_tables.packaged(real_tables.FRESH))
    dependent_rows()
