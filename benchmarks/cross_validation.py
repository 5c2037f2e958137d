"""The walks beside cross-validated bandwidths (Hall, Racine and Li, 2004), from R's package np.

Without Rscript and np on the PATH, only our own estimators run.
"""

import argparse
import shutil
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rodeo_core import CDRodeo, PooledRodeo, StudentizedRodeo, examples
from rodeo_core._base.types import Floats, Mask

_MODELS, _PREDICTORS, _POINTS = ("c", "spread", "bimodal", "correlated"), (1, 2, 4, 8), 200

# One start of the search, where np would take up to five. That favours its time, not its error.
_IN_R = """
suppressMessages(library(np)); options(np.messages = FALSE)
rows <- read.csv("rows.csv"); new <- read.csv("new.csv"); y <- ncol(rows)
start <- proc.time()
bw <- npcdensbw(xdat = rows[-y], ydat = rows[y], nmulti = 1)
f <- fitted(npcdens(bw, txdat = rows[-y], tydat = rows[y], exdat = new[-y], eydat = new[y]))
write(c(sum((proc.time() - start)[1:2]), bw$xbw, f), "answer.txt", 1)
"""


class Answer(NamedTuple):
    density: Floats
    kept: Mask  # the predictors that it takes to matter
    seconds: float  # of processor time, for the fit and the densities


def has_np() -> bool:
    command = ["Rscript", "-e", "library(np)"]
    return (
        bool(shutil.which("Rscript"))
        and not subprocess.run(command, capture_output=True).returncode
    )


def cross_validated(rows: pd.DataFrame, new: pd.DataFrame) -> Answer:
    """An idle column's bandwidth should grow without bound. One under its deviation is kept."""
    with tempfile.TemporaryDirectory() as folder:
        rows.to_csv(Path(folder, "rows.csv"), index=False)
        new.to_csv(Path(folder, "new.csv"), index=False)
        subprocess.run(["Rscript", "-"], input=_IN_R, text=True, cwd=folder, check=True)
        seconds, h, density = np.split(np.loadtxt(Path(folder, "answer.txt")), [1, rows.shape[1]])
    return Answer(density, h < rows.std().to_numpy()[:-1], seconds[0])


def ours(estimator: Any, rows: pd.DataFrame, new: pd.DataFrame) -> Answer:
    """The walks give their own verdicts, and the pooled model those of its tests."""
    X, start = rows.drop(columns="y"), time.process_time()
    fitted = estimator(n_jobs=1).fit(X, rows["y"])
    density, seconds = fitted.pdf(new[X.columns], new["y"]), time.process_time() - start
    verdicts = fitted.relevance(confirm=estimator is PooledRodeo)["verdict"]
    return Answer(density, (verdicts[X.columns] == "relevant").to_numpy(), seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=500)
    parser.add_argument("--samples", type=int, default=2)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    methods: dict[str, Callable[..., Answer]] = {
        one.__name__: partial(ours, one) for one in (CDRodeo, StudentizedRodeo, PooledRodeo)
    }
    compiling = pd.concat(examples.get("b").sample_frames(100, 0), axis=1)
    for method in methods.values():
        method(compiling, compiling)
    methods |= {"np": cross_validated} if has_np() else {}
    print("| Predictors | Method | Error | Below np's in | Found | False alarms | Seconds |")
    for d1 in _PREDICTORS:
        models = [examples.get(name, d1) for name in _MODELS if examples.get(name).min_d1 <= d1]
        runs = [(model, seed) for model in models for seed in range(options.samples)]
        results = pd.concat(_scored(methods, *run, options.rows) for run in runs)
        for name, own in results.groupby(level=0, sort=False):
            total, wins = own.sum().astype(int), ""
            if "np" in methods and name != "np":
                rival = results.loc["np", "error"].to_numpy()
                wins = f"{(own['error'] < rival).sum()} of {len(own)}"
            print(
                f"| {d1} | {name} | {own['error'].mean():.2f} | {wins} "
                f"| {total['found']} of {total['acting']} | {total['false']} of {total['idle']} "
                f"| {own['seconds'].median():.2g} |",
                flush=True,
            )


def _scored(
    methods: dict[str, Callable[..., Answer]], model: examples.Example, seed: int, n: int
) -> pd.DataFrame:
    """The error is the mean absolute one at new rows, over their mean density."""
    both = pd.concat(model.sample_frames(n + _POINTS, seed), axis=1)
    rows, new = both[:n], both[n:]
    truth, acts = model.pdf(new.iloc[:, :-1], new["y"]), rows.columns[:-1].isin(model.relevant)
    scores = {}
    for name, method in methods.items():
        density, kept, seconds = method(rows, new)
        scores[name] = {
            "error": np.abs(density - truth).mean() / truth.mean(),
            "found": kept[acts].sum(),
            "acting": acts.sum(),
            "false": kept[~acts].sum(),
            "idle": (~acts).sum(),
            "seconds": seconds,
        }
    return pd.DataFrame(scores).T


if __name__ == "__main__":
    main()
