"""What the marks in an experiment's figures mean."""

import pandas as pd

from dashboards.views.experiments.rows import experiment_of

_BOXES = "Boxes hold the middle half of the samples; whiskers, 90%."
_KEYS = {
    "a": "Faint: one point in one sample. Bold: a sample's mean. Orange: the rule.",
    "beta": f"{_BOXES} Orange: the default β.",
    "h0": f"{_BOXES} Orange: the paper's formula for h₀.",
    "irrelevant": f"{_BOXES} Dashed: the truth. The paper's estimator is on the left of each pair.",
    "curse": f"{_BOXES} Dashed: the truth.",
    "n": "The guides take s = 2, the kernel's order. The rule of thumb is 1.06·σ·n^(−1/(4+d)).",
    "reconstructions": "Line: the truth. Dots: known f_X. Triangles: estimated f_X.",
}


def key(rows: pd.DataFrame) -> str:
    """In plain text."""
    return _KEYS[experiment_of(rows)]
