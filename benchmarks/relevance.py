"""Verdicts on hard simulated tables, beside two peers, and on real ones. Files may be named."""

import argparse
import sys
import time
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from boruta import BorutaPy
from hidimstat import CFICV
from sklearn.ensemble import HistGradientBoostingRegressor, RandomForestRegressor
from sklearn.model_selection import GroupKFold, KFold

from benchmarks import real_tables
from benchmarks.hard_models import Case, cases
from rodeo_core import StudentizedRodeo

Method = Callable[[Case], set[str]]


def both_tests(case: Case, confirm: bool = True) -> set[str]:
    found = StudentizedRodeo().fit(case.X, case.y, case.groups).relevance_map(confirm=confirm)
    return set(found.table.query("verdict == 'relevant'").index)


def walks_alone(case: Case) -> set[str]:
    return both_tests(case, confirm=False)


def _encoded(X: pd.DataFrame) -> tuple[Any, Any]:
    """Numbers, with a 0/1 column for each of a category's 30 commonest levels, and their owners."""
    parts = [real_tables.one_hot(X[[name]]) for name in X]
    parts = [part[part.sum().nlargest(30).index] for part in parts]
    return np.hstack(parts), np.repeat(X.columns.to_numpy(), [part.shape[1] for part in parts])


def boruta(case: Case) -> set[str]:
    x, owners = _encoded(case.X)
    forest = RandomForestRegressor(max_depth=7, max_features=0.33, n_jobs=-1)
    return set(owners[BorutaPy(forest, 50, max_iter=25, random_state=0).fit(x, case.y).support_])


def hidimstat(case: Case) -> set[str]:
    """Conditional importance under boosting, at p < 0.01."""
    x, owners = _encoded(case.X)
    folds: Any = KFold(5, shuffle=True, random_state=0)
    if case.groups is not None:
        folds = _Splits(list(GroupKFold(5).split(x, groups=case.groups)))
    test = CFICV(
        HistGradientBoostingRegressor(max_iter=60, max_leaf_nodes=15, random_state=0),
        folds,
        n_permutations=10,
        features_groups={name: list(np.flatnonzero(owners == name)) for name in case.X},
        feature_types="continuous",
        random_state=0,
    )
    test.fit_importance(x, np.asarray(case.y, float))
    return set(case.X.columns[test.pvalues_ < 0.01])


class _Splits(list[Any]):
    """Fixed folds, for a tool that passes no groups to its splitter."""

    def split(self, *_: Any) -> Any:
        return iter(self)

    def get_n_splits(self, *_: Any) -> int:
        return len(self)


def study(method: Method, seeds: Iterable[int]) -> None:
    rows, start = [], time.perf_counter()
    for seed in seeds:
        for name, case in cases(seed):
            called = method(case)
            rows += [(name, j < case.relevant, c in called) for j, c in enumerate(case.X)]
    table = pd.DataFrame(rows, columns=["model", "relevant", "called"])
    hits, alarms = (table[table["relevant"] == truth] for truth in (True, False))
    found, false = (part.groupby("model")["called"].agg(["sum", "size"]) for part in (hits, alarms))
    print(
        f"| {method.__name__} | {hits['called'].sum()} of {len(hits)} "
        f"| {alarms['called'].sum()} of {len(alarms):,} | {time.perf_counter() - start:.0f} s |"
    )
    if method is both_tests:
        print("Missed:", found.query("sum < size"), "False:", false.query("sum > 0"), sep="\n")
    sys.stdout.flush()


def real(files: list[str], seeds: int = 3) -> None:
    """Each table as it is, then with three noise columns and a noisy copy of its best number."""
    print("| Table | Relevant, best first | Added columns called relevant |")
    for name, X, y in [*real_tables.usual(files), *real_tables.packaged(real_tables.FRESH)]:
        table, alarms = StudentizedRodeo().fit(X, y).relevance(), []
        best = X[next(column for column in table.index if X[column].dtype.kind in "fi")]
        for rng in map(np.random.default_rng, range(seeds)):
            added = {
                "noise": rng.normal(size=len(X)),
                "skewed noise": rng.lognormal(size=len(X)),
                "shuffled": rng.permutation(best),
                "noisy copy": best + best.std() * rng.normal(0, 0.3, len(X)),
            }
            alarms += list(both_tests(Case(X.assign(**added), y, 0)) & set(added))
        relevant = ", ".join(table.query("verdict == 'relevant'").index)
        print(f"| {name} | {relevant} | {len(alarms)} of {4 * seeds} {alarms or ''} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--seeds", type=int, nargs="+", default=range(401, 405))
    parser.add_argument("--only", choices=["ours", "peers", "real"])
    asked = parser.parse_args()
    warnings.simplefilter("ignore")
    print("| Method | Relevant columns found | False alarms | Time |")
    if asked.only in (None, "ours"):
        study(both_tests, asked.seeds)
    for peer in (walks_alone, hidimstat, boruta) if asked.only in (None, "peers") else ():
        study(peer, asked.seeds[:1])
    if asked.only in (None, "real"):
        real(asked.files)
