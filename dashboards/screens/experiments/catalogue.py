"""The experiments on offer. Called with no arguments, each runs at the paper's sizes."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pandas as pd

from rodeo_core import CDRodeo, StudentizedRodeo, experiments


class Experiment(NamedTuple):
    question: str
    run: Callable[..., pd.DataFrame]
    quick: dict[str, Any]
    quick_size: str
    paper_size: str | None  # None: it has only the one size
    compares: bool = False  # whether our studentized variant runs beside the paper's estimator


def _detection_rates(n: Sequence[int], **options: Any) -> pd.DataFrame:
    """Both estimators' rates: along a with the most rows, and along n."""
    parts = [
        experiments.detection_rates("b", estimator=estimator, **sweep, **options)
        for sweep, fewest in (({"n": n[-1]}, n[-1]), ({"over": "n", "values": n}, n[0]))
        for estimator in (CDRodeo(min_volume=1 / fewest, standardize=False), StudentizedRodeo())
    ]
    return pd.concat(parts, ignore_index=True)


EXPERIMENTS = {
    "a": Experiment(
        "A small a lets noise pass for signal; a large one smooths the signal away. "
        "Is the paper's rule, here a = log(d₁ + 1), near the bottom of the curve?",
        experiments.error_vs_a,
        {"d1": [1, 2, 3, 4], "n": [20_000]},
        "3 samples of 20,000 rows, d₁ = 1 to 4",
        "3 samples of 200,000 rows, d₁ = 1 to 6",
    ),
    "beta": Experiment(
        "Finer steps cost time and give steadier errors. The paper also finds them more accurate; "
        "at this point, near a mode, a coarse step gains by overshooting.",
        experiments.error_vs_beta,
        {"n": 30_000, "n_samples": 15},
        "15 samples of 30,000 rows of example (a)",
        "50 samples of 100,000 rows of example (a)",
    ),
    "h0": Experiment(
        "Does it matter where the walk starts?",
        experiments.error_vs_h0,
        {"n": 30_000, "n_samples": 15},
        "15 samples of 30,000 rows of example (a)",
        "50 samples of 100,000 rows of example (a)",
    ),
    "irrelevant": Experiment(
        "Only x1 matters. How many useless columns can a walk carry?",
        experiments.irrelevant_columns,
        {"d1": [1, 2, 4, 6, 8, 12], "n": 20_000, "n_samples": 8},
        "8 samples of 20,000 rows, six values of d₁",
        "50 samples of 100,000 rows, d₁ = 1 to 12",
        compares=True,
    ),
    "curse": Experiment(
        "In example (a) every column matters, so none can be ignored. When does the estimate fail?",
        experiments.curse_of_dimensionality,
        {"n": 20_000, "n_samples": 12},
        "12 samples of 20,000 rows, d₁ = 1 to 11",
        "50 samples of 100,000 rows, d₁ = 1 to 11",
    ),
    "n": Experiment(
        "The d₁ = 3 predictors and y make d = 4 columns, of which r = 2 are relevant. "
        "Does the error fall at the rate for r or d?",
        experiments.error_vs_n,
        {"n": [1_000, 3_000, 10_000, 30_000, 100_000], "n_samples": 20},
        "20 samples of (b), up to 100,000 rows",
        "50 samples of (b), up to 200,000 rows",
        compares=True,
    ),
    "reconstructions": Experiment(
        "Slices through w in the paper's three examples. Is anything lost by estimating f_X?",
        experiments.reconstructions,
        {"n": 8_000, "n_grid": 31},
        "8,000 rows",
        "100,000 rows",
    ),
    "ideal": Experiment(
        "The ideal bandwidths are those of least error at w. Does a walk stay near them as rows "
        "are added, and as irrelevant columns are?",
        experiments.walks_vs_ideal,
        {"n": [1_000, 3_000, 10_000, 30_000], "d1": [2, 4, 6, 8, 12], "n_samples": 16},
        "16 samples of (b), up to 30,000 rows",
        "50 samples of (b), up to 100,000 rows",
        compares=True,
    ),
    "detection": Experiment(
        "Only x1 matters. How often does a walk narrow it, and another column by mistake?",
        _detection_rates,
        {"n": [100, 200, 500, 1_000, 2_000]},
        "20 samples of (b) for each rate",
        None,
        compares=True,
    ),
}
