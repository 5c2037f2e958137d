"""The paper's experiments, walks against the ideal, and detection rates, as tidy DataFrames.

The paper's default to its sizes, which can take minutes, so start with a smaller `n` and
`n_samples`. Their rows name the `experiment`, the `example`, its number of columns `d`, of
predictors `d1` and of rows `n`, and the seed of the `sample`. They hold the density's `estimate`,
its `truth` and, except in `reconstructions`, the absolute `error`. The point w is the example's
`point`.

Unless a function says otherwise, the estimator is `CDRodeo`, f_X is known and the emergency stop
is 1/n, which is the stop that matches the paper's account of its runs.

Each takes a model in place of a name. A `d1` beyond the model's own adds standard normal columns
that act on nothing, and a simulator's columns are standardized. If a model has no `pdf`, `truth`
and `error` are left out. If it has no `marginal_pdf`, `StudentizedRodeo` takes the place of
`CDRodeo`, and the column `estimator` names it. A warning tells of either.

References
----------
Nguyen, Lacour and Rivoirard, "Adaptive greedy algorithm for moderately large dimensions in kernel
conditional density estimation", section 4 and the supplement.
"""

from rodeo_core.experiments._detection import detection_rates
from rodeo_core.experiments._ideal import walks_vs_ideal
from rodeo_core.experiments._reconstructions import reconstructions
from rodeo_core.experiments._sizes import curse_of_dimensionality, error_vs_n, irrelevant_columns
from rodeo_core.experiments._tuning import error_vs_a, error_vs_beta, error_vs_h0

__all__ = [
    "curse_of_dimensionality",
    "detection_rates",
    "error_vs_a",
    "error_vs_beta",
    "error_vs_h0",
    "error_vs_n",
    "irrelevant_columns",
    "reconstructions",
    "walks_vs_ideal",
]
