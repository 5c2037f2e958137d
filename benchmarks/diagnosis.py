"""How many wrong readings get a cause, and how often an offered remedy works on new samples."""

import argparse
from collections import Counter
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from rodeo_core import CDRodeo, StudentizedRodeo, diagnose, examples
from rodeo_core.examples import Example

CONDITIONAL_DENSITIES = ("a", "b", "c", "correlated", "spread", "bimodal")
_WRONG_PER_SETTING, _POINTS_PER_SETTING, _NEW_SAMPLES = 5, 12, 5
_SIZES = (5_000, 20_000, 100_000)


def fit(model: Example, estimator: str, n: int, seed: int) -> CDRodeo | StudentizedRodeo:
    X, Y = model.sample(n, seed)
    if estimator == "paper":
        return CDRodeo(standardize=False).fit(X, Y, f_x=model.marginal_pdf(X))
    return StudentizedRodeo().fit(X, Y)


def _setting(name: str, estimator: str, rng: np.random.Generator) -> list[dict[str, Any]]:
    """Some wrong readings at random points of one example, each with its first remedy tried."""
    model, n = examples.get(name, int(rng.integers(2, 9))), int(rng.choice(_SIZES))
    kept: dict[Hashable, Any] = {}

    def keep(key: Hashable, make: Callable[[], Any]) -> Any:
        return kept[key] if key in kept else kept.setdefault(key, make())

    def mends(j: int, w: Any, changes: dict[str, Any], seed: int) -> bool:
        changes = dict(changes)
        design = changes.pop("estimator", estimator), changes.pop("n", n), seed
        x, y = np.split(np.array(changes.pop("w", w)), [model.d1])
        fresh = keep(design, lambda: fit(model, *design)).retuned(**changes)
        return fresh.trace(x, y).narrowed[j] == (model.columns[j] in model.relevant)

    est, relevant = fit(model, estimator, n, 0), np.isin(model.columns, model.relevant)
    found: list[dict[str, Any]] = []
    for x, y in zip(*model.sample(_POINTS_PER_SETTING, int(rng.integers(2**30))), strict=True):
        wrong = np.flatnonzero((est.trace(x, y).narrowed != relevant)[: model.d1])
        if not len(wrong) or len(found) == _WRONG_PER_SETTING:
            continue
        j, diagnosis = int(rng.choice(wrong)), diagnose(est, x, y, model, keep=keep)
        row = diagnosis.table.iloc[j].to_dict() | {"setting": (name, estimator, model.d1, n)}
        if remedy := next(diagnosis.remedies(model.columns[j]), None):
            seeds = range(1, 1 + _NEW_SAMPLES)
            row["mended"] = [mends(j, np.append(x, y), remedy.changes, seed) for seed in seeds]
        found.append(row)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--readings", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    rows: list[dict[str, Any]] = []
    while len(rows) < options.readings:
        for name in CONDITIONAL_DENSITIES:
            for estimator in ("paper", "studentized"):
                rows += _setting(name, estimator, rng)
    for row in rows:
        if not row["cause"]:
            print("No cause:", row)
    print(f"{len(rows)} wrong readings:", Counter(row["cause"] or "none" for row in rows))
    mended = np.array([row["mended"] for row in rows if "mended" in row])
    print(f"{len(mended)} remedies offered; they mend {mended.mean():.1%} of new samples.")
    print(f"{(mended.mean(axis=1) >= 0.8).sum()} of them mend at least 4 of {_NEW_SAMPLES}.")


if __name__ == "__main__":
    main()
