"""What an experiment's rows say about themselves."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rodeo_core import examples

# The library's function -> the experiment's name in links and in `EXPERIMENT_TITLES`.
_NAMES = {
    "error_vs_a": "a",
    "error_vs_beta": "beta",
    "error_vs_h0": "h0",
    "irrelevant_columns": "irrelevant",
    "curse_of_dimensionality": "curse",
    "error_vs_n": "n",
    "reconstructions": "reconstructions",
    "walks_vs_ideal": "ideal",
    "detection_rates": "detection",
}
TOLERANCE = 0.25  # an estimate further than this share from the truth has failed
SYMBOLS = {"a": "a", "beta": "β", "h0": "h₀", "n": "n", "d1": "d₁"}
ESTIMATOR_WORDS = {
    "paper": "the paper's estimator",
    "studentized": "the studentized variant",
    "regression": "the regression Rodeo",
    "rule of thumb": "the rule of thumb",
}


def experiment_of(rows: pd.DataFrame) -> str:
    """The name of the one experiment that made `rows`."""
    makers = list(rows["experiment"].unique()) if "experiment" in rows else []
    if not makers or not set(makers) <= set(_NAMES):
        raise ValueError(
            "These are not the rows of an experiment: their column `experiment` must name a "
            "function of rodeo_core.experiments."
        )
    if len(makers) > 1:
        raise ValueError(f"These rows mix {' and '.join(makers)}. Give one experiment at a time.")
    return _NAMES[makers[0]]


def by_model(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each model's name and rows. They have an `estimator`, and no column that the model lacks."""
    for label, part in rows.groupby("example", sort=False):
        own = part.dropna(axis=1, how="all")
        name = f"example ({label})" if label in examples.NAMES else f"model “{label}”"
        # An experiment with one estimator names it only where it is not the paper's.
        yield name, own.assign(estimator=own.get("estimator", "paper"))


def without_studentized(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[~rows["estimator"].isin(["studentized"])] if "estimator" in rows else rows


def one_per_walk(rows: pd.DataFrame) -> pd.DataFrame:
    """Where a walk has a row for each column."""
    return rows.drop_duplicates(["estimator", "n", "d1", "sample"])


def along_n_and_d1(rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The rows with the fewest predictors, and those with the largest n, if anything varies."""
    arms = {
        "n": rows[rows["d1"] == rows["d1"].min()],
        "d1": rows[rows["n"] == rows["n"].max()],
    }
    return {by: arm for by, arm in arms.items() if arm[by].nunique() > 1} or {"n": arms["n"]}


def sweeps(rows: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """The estimator, the setting that varies and the rows of each call of `detection_rates`."""
    held = rows["n"].where(rows["over"] != "n", 0).rename("held")
    for (name, over, *_), own in rows.groupby(["estimator", "over", "d1", held]):
        yield name, over, own


def root_mean_square(walks: pd.DataFrame, by: str) -> pd.DataFrame:
    """The error for each value of `by`, as `middle`, with a 95% range from `low` to `high`."""
    squares = (walks["error"] ** 2).groupby(walks[by])
    # By the delta method on the log scale, where the range stays positive.
    factor = np.exp(1.96 * (squares.sem() / (2 * squares.mean())).fillna(0))
    middle = np.sqrt(squares.mean())
    return pd.DataFrame({"low": middle / factor, "middle": middle, "high": middle * factor})


def plain(value: float) -> str:
    """A setting's value, in full."""
    return f"{value:,.10g}".replace("-", "−")


def at(setting: str, value: float) -> str:
    return f"{SYMBOLS[setting]} = {plain(value)}"


def capitalised(text: str) -> str:
    return text[0].upper() + text[1:]
