"""What the marks in an experiment's figures mean."""

import pandas as pd

from dashboards.views.experiments.rows import TOLERANCE, experiment_of

_BOXES = "Boxes hold the middle half of the samples; whiskers, 90%."
_TRUTH = f"Dashed: the truth. Grey: within {TOLERANCE:.0%} of it."

# Sentences, each with the column without which its marks are not drawn.
_KEYS: dict[str, dict[str, str]] = {
    "a": {"a": "Faint: one point in one sample. Bold: a sample's mean. Orange: the rule."},
    "beta": {"beta": f"{_BOXES} Orange: the default β."},
    "h0": {"h0": f"{_BOXES} Orange: the automatic h₀."},
    "irrelevant": {"estimate": _BOXES, "truth": _TRUTH},
    "curse": {"estimate": _BOXES, "truth": _TRUTH},
    "n": {
        "error": "Bands: 95% ranges. The rates are n^(−2/(4+r)) and n^(−2/(4+d)).",
        "n": "The rule of thumb is 1.06·σ·n^(−1/(4+d)).",
    },
    "reconstructions": {
        "truth": "Line: the truth.",
        "f_x": "Dots: known f_X. Triangles: estimated f_X.",
    },
    "ideal": {
        "ideal": "Solid: the walks. Dashed: the ideal.",
        "error": "An error's band is its 95% range.",
        "bandwidth": "A bandwidth's band holds the middle half of the walks.",
    },
    "detection": {
        "narrowed": "Solid: a relevant column, so detections. Dotted: an irrelevant one, so false "
        "alarms. Bands: 95% ranges."
    },
}


def key(rows: pd.DataFrame) -> str:
    """In plain text."""
    experiment = experiment_of(rows)
    sentences = [text for column, text in _KEYS[experiment].items() if column in rows]
    if experiment == "n" and "error" not in rows:
        sentences.insert(0, "Bands hold the middle half of the samples.")
    return " ".join(sentences)
