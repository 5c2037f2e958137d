"""The regression Rodeo: what it finds, how well it predicts, and how fast it is."""

import argparse
import warnings

import numpy as np
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import RidgeCV

from benchmarks import plain_numpy
from benchmarks.real_tables import one_hot
from benchmarks.regressions import public_tables
from benchmarks.speed import plain_seconds, report, seconds
from rodeo_core import RegressionRodeo, examples

_ROWS, _SAMPLES = 750, 100


def detection(name: str, seed: int) -> None:
    model, rng = examples.get(name), np.random.default_rng(seed)
    fits = [
        RegressionRodeo().fit(*model.sample(_ROWS, s)) for s in rng.integers(2**31, size=_SAMPLES)
    ]
    places = {
        "x = ½": np.full((_SAMPLES, model.d1), 0.5),
        "random": rng.random((_SAMPLES, model.d1)),
    }
    for where, points in places.items():
        shares = np.mean([est.trace(x).narrowed for est, x in zip(fits, points, strict=True)], 0)
        print(f"| {name} | {where} | {shares[0]:.0%} | {shares[1]:.0%} | {shares[2:].mean():.1%} |")


def slices(name: str, n: int) -> None:
    model = examples.get(name)
    (X, Y), x = model.sample(n, seed=0), model.point[:-1]
    est = RegressionRodeo().fit(X, Y)
    cuts, spread = est.slices(x), X.std(axis=0)
    points = [
        np.where(np.arange(len(x)) == j, v, x) for j, cut in enumerate(cuts) for v in cut.grid
    ]
    scaled, estimates = X / spread, np.concatenate([cut.estimate for cut in cuts])

    def plain(point: np.ndarray) -> float:
        return plain_numpy.regression(scaled, Y[:, 0], point / spread)

    # A test at the very threshold may go either way, so a few walks differ.
    assert np.median(np.abs(list(map(plain, points[::40])) - estimates[::40])) < 1e-3
    report(
        f"Slices of {name}, {n:,} × {model.d1}",
        seconds(lambda: est.slices(x)),
        plain_seconds(plain, points[::7], len(points)),
    )


def on_tables(count: int, seed: int) -> None:
    scores = []
    for _, X, y in public_tables(count, seed):
        rows = np.random.default_rng(seed).permutation(len(X))
        known, new = np.split(rows, [int(0.7 * len(rows))])
        peers = [(peer, one_hot(X)) for peer in (RidgeCV(), RandomForestRegressor(random_state=0))]
        scores.append(
            [
                model.fit(x.iloc[known], y.iloc[known]).score(x.iloc[new], y.iloc[new])
                for model, x in [(RegressionRodeo(), X), *peers]
            ]
        )
    ours, *others = np.transpose(scores)
    print(
        f"Median R² on {count} tables: ours, ridge, forest = {np.median(scores, axis=0).round(2)}"
    )
    for name, theirs in zip(("ridge", "the forest"), others, strict=True):
        wins, losses = (ours > theirs + 0.02).sum(), (ours < theirs - 0.02).sum()
        print(f"Against {name}, by over 0.02: better on {wins}, worse on {losses}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    seed = parser.parse_args().seed
    warnings.simplefilter("ignore")
    print("| Example | Point | x1 narrowed | x2 | The others |")
    for name in ("product", "wave"):
        detection(name, seed)
    print("| Work | RegressionRodeo | Plain NumPy | Ratio |")
    for name, n in (("product", _ROWS), ("wave", _ROWS), ("wave", 5000)):
        slices(name, n)
    on_tables(60, seed)


if __name__ == "__main__":
    main()
