"""What an experiment's rows say about themselves."""

import pandas as pd

# The library's function -> the experiment's name in links and in `EXPERIMENT_TITLES`.
_NAMES = {
    "error_vs_a": "a",
    "error_vs_beta": "beta",
    "error_vs_h0": "h0",
    "irrelevant_columns": "irrelevant",
    "curse_of_dimensionality": "curse",
    "error_vs_n": "n",
    "reconstructions": "reconstructions",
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
