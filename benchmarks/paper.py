"""Reruns the paper's experiments at its sizes, saves them in results/, and prints summaries."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from rodeo_core import experiments

RESULTS = Path("results")


def run(name: str, experiment: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    start = time.perf_counter()
    rows = experiment()
    rows.to_csv(RESULTS / f"{name}.csv", index=False)
    print(f"\n== {name} ({time.perf_counter() - start:.0f} s)", flush=True)
    return rows


def show(table: pd.DataFrame) -> None:
    print(table.round(3).to_string(), flush=True)


def quartile_gap(values: pd.Series) -> float:
    return float(values.quantile(0.75) - values.quantile(0.25))


def within_a_quarter(ratios: pd.Series) -> float:
    return float(ratios.between(0.75, 1.25).mean())


def threshold() -> None:
    for example, most in (("a", 6), ("b", 9), ("c", 9)):
        grid = partial(experiments.error_vs_a, example, range(1, most + 1), [10_000, 200_000])
        rows = run(f"a-{example}", grid)
        errors = rows.groupby(["n", "d", "a"])["error"].mean().unstack()
        at_rule = rows[rows["is_rule"]].groupby(["n", "d"])["error"].mean()
        summary = {
            "best a": errors.idxmin(axis=1),
            "rule / best error": at_rule / errors.min(axis=1),
        }
        show(pd.DataFrame(summary).unstack("n").T)


def step_and_start() -> None:
    for name, experiment in (("beta", experiments.error_vs_beta), ("h0", experiments.error_vs_h0)):
        groups = run(name, experiment).groupby(name)
        errors = groups["error"].agg(["median", quartile_gap])
        show(errors.assign(steps=groups["steps"].mean(), ms=1000 * groups["seconds"].mean()).T)


def dimension() -> None:
    rows = run("irrelevant", experiments.irrelevant_columns)
    estimates = rows[rows["column"] == "y"].groupby(["example", "estimator", "d"])["estimate"]
    show(estimates.agg(["median", quartile_gap]).stack().unstack("d"))
    rows["column"] = rows["column"].where(rows["column"].isin(["x1", "y"]), "other")
    paper = rows[rows["estimator"] == "paper"]
    show(paper.groupby(["example", "column", "d"])["bandwidth"].median().unstack())
    rows = run("curse", experiments.curse_of_dimensionality)
    ratios = (rows["estimate"] / rows["truth"]).groupby(rows["d"])
    show(ratios.agg(["median", quartile_gap, within_a_quarter]).T)


def rate() -> None:
    rows = run("n", experiments.error_vs_n)
    errors = np.sqrt((rows["error"] ** 2).groupby([rows["estimator"], rows["n"]]).mean()).unstack()
    show(errors.assign(slope=np.polyfit(np.log(errors.columns), np.log(errors.T), 1)[0]))


def against_the_ideal() -> None:
    rows = run("ideal", experiments.walks_vs_ideal)
    settings = [rows[name] for name in ("estimator", "d1", "n")]
    squares = ((rows["error"] / rows["ideal_error"]) ** 2).groupby(settings).mean()
    near = (rows["bandwidth"] / rows["ideal"]).between(0.5, 2)[rows["relevant"]].groupby(settings)
    show(pd.DataFrame({"error / ideal's": np.sqrt(squares), "within twice": near.mean()}))


if __name__ == "__main__":
    RESULTS.mkdir(exist_ok=True)
    threshold()
    step_and_start()
    dimension()
    rate()
    against_the_ideal()
