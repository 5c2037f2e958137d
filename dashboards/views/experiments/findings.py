"""What an experiment found, in a line computed from its rows."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from dashboards.ui.text import number
from dashboards.views.experiments.rows import experiment_of

_OFF = 0.25  # a median estimate this far from the truth has failed


def _against_a(rows: pd.DataFrame) -> str:
    errors = rows.groupby(["d1", "a", "is_rule"])["error"].mean()
    excess = errors.xs(True, level="is_rule").droplevel("a") / errors.groupby("d1").min() - 1
    return (
        f"At the rule's a, the mean error is {excess.min():.0%} to {excess.max():.0%} above that "
        f"at the best a. It is farthest off at d₁ = {excess.idxmax()}."
    )


def _against(name: str, symbol: str, rows: pd.DataFrame) -> str:
    errors, steps = (rows.groupby(name)[what].median() for what in ("error", "steps"))
    best, worst = errors.idxmin(), errors.idxmax()
    return (
        f"The median error is least at {symbol} = {best:g} ({number(errors[best])}, in "
        f"{steps[best]:.0f} steps) and greatest at {symbol} = {worst:g} ({number(errors[worst])}, "
        f"in {steps[worst]:.0f})."
    )


def _holds_until(rows: pd.DataFrame) -> str:
    ratios = (rows["estimate"] / rows["truth"]).groupby(rows["d1"]).median()
    failed = ratios.index[(ratios - 1).abs() > _OFF]
    if len(failed):
        return f"is first more than {_OFF:.0%} off the truth at d₁ = {failed[0]}"
    return f"stays within {_OFF:.0%} of the truth up to d₁ = {ratios.index[-1]}"


def _with_irrelevant(rows: pd.DataFrame) -> str:
    rows = rows[(rows["column"] == "y") & (rows["example"] == "b")]
    holds = {name: _holds_until(own) for name, own in rows.groupby("estimator")}
    paper, ours = holds["paper"], holds["studentized"]
    return f"In example (b), the paper's median estimate {paper}; the studentized one {ours}."


def _against_n(rows: pd.DataFrame) -> str:
    squares = (rows["error"] ** 2).groupby([rows["estimator"], rows["n"]]).mean()
    rates = {
        name: -np.polyfit(np.log(own.index.get_level_values("n")), np.log(own) / 2, 1)[0]
        for name, own in squares.groupby("estimator")
    }
    r, d = rows["r"].iloc[0], rows["d"].iloc[0]
    return (
        f"The error falls as n to the power −{rates['paper']:.2f} for the paper's estimator, "
        f"−{rates['studentized']:.2f} studentized, and −{rates['rule of thumb']:.2f} by the rule "
        f"of thumb. Theory gives −{2 / (4 + r):.2f} for r and −{2 / (4 + d):.2f} for d."
    ).replace("−-", "+")


def _reconstructions(rows: pd.DataFrame) -> str:
    errors = (rows["estimate"] - rows["truth"]).abs().groupby(rows["f_x"]).mean()
    return (
        f"The mean error along the slices is {number(errors['known'])} with f_X known, and "
        f"{number(errors['estimated'])} with f_X estimated."
    )


_FINDINGS: dict[str, Callable[[pd.DataFrame], str]] = {
    "a": _against_a,
    "beta": partial(_against, "beta", "β"),
    "h0": partial(_against, "h0", "h₀"),
    "irrelevant": _with_irrelevant,
    "curse": lambda rows: f"The median estimate {_holds_until(rows)}.",
    "n": _against_n,
    "reconstructions": _reconstructions,
}


def finding(rows: pd.DataFrame) -> str:
    """In plain text."""
    return _FINDINGS[experiment_of(rows)](rows)
