"""Hits, false alarms and time of `relevance()`, and held-out coverage. Extra files may be named."""

import sys

import numpy as np
import pandas as pd

from rodeo_core import StudentizedRodeo, held_out

from .models import MODELS, draw, real_tables
from .speed import seconds


def study(n: int, d1: int, seeds: int = 10) -> None:
    outcomes = []
    for name in MODELS:
        for seed in range(seeds):
            X, y, relevant = draw(name, n, d1, seed)
            verdicts = StudentizedRodeo().fit(X, y).relevance()["verdict"]
            outcomes += [(name, c in relevant, v == "relevant") for c, v in verdicts.items()]
    table = pd.DataFrame(outcomes, columns=["model", "relevant", "called"])
    hits, alarms = table.called[table.relevant], table.called[~table.relevant]
    wrong = table.model[table.relevant != table.called].value_counts().to_dict()
    print(
        f"| {n:,} | {d1} | {hits.sum()} of {len(hits)} ({hits.mean():.1%}) "
        f"| {alarms.sum()} of {len(alarms):,} ({alarms.mean():.2%}) | {wrong} |",
        flush=True,
    )


def real(files: list[str]) -> None:
    for name, X, y in real_tables(files):
        est = StudentizedRodeo().fit(X, y)
        table = est.relevance()
        called = table[table.verdict == "relevant"].share
        noise = table.share[table.index.str.startswith("noise")].max()
        coverage = np.mean([held_out(est, seed=seed).coverage[0.9] for seed in range(5)])
        shares = ", ".join(f"{column} {share:.2f}" for column, share in called.items())
        print(f"| {name} | {len(y):,} | {shares} | {noise:.3f} | {coverage:.1%} |", flush=True)


if __name__ == "__main__":
    X, y, _ = draw("friedman", 10_000, 12, seed=0)
    elapsed = seconds(lambda: StudentizedRodeo().fit(X, y).relevance())
    print(f"Fit and relevance, 10,000 rows × 12 predictors: {elapsed:.2f} s\n")
    print("| Table | Rows | Called relevant, with share | Largest noise share | 90% coverage |")
    real(sys.argv[1:])
    print("\n| Rows | Predictors | Relevant columns found | False alarms | Errors by model |")
    for n in (5000, 500):
        for d1 in (10, 30):
            study(n, d1)
