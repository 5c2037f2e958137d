"""What an experiment found, in a few sentences computed from its rows.

Each walk is judged by itself before walks are summed up. A median of estimates, or of bandwidths,
can be right while most of them are far off, some on either side.
"""

from collections.abc import Callable
from functools import partial
from itertools import groupby

import numpy as np
import pandas as pd

from dashboards.ui.text import listing, number
from dashboards.views.experiments.rows import (
    ESTIMATOR_WORDS,
    SYMBOLS,
    TOLERANCE,
    along_n_and_d1,
    at,
    by_model,
    capitalised,
    experiment_of,
    one_per_walk,
    plain,
    root_mean_square,
    sweeps,
)

_MOST_FAILURES = 0.25  # of the samples
_NEAR = 2  # the factor within which a bandwidth is near the ideal one
_SELDOM = 0.1  # of the samples: the most misses, or false alarms, of a setting that works
_NO_TRUTH = "with no true density, the errors are unknown"


def finding(rows: pd.DataFrame) -> str:
    """In plain text."""
    say = _FINDINGS[experiment_of(rows)]
    found = {model: say(own) for model, own in by_model(rows)}
    if len(found) == 1:
        return capitalised(*found.values())
    return " ".join(f"In {model}, {text}" for model, text in found.items())


def _spread(by: str, rows: pd.DataFrame) -> str:
    """All that can be said without a truth."""
    name, own = next(iter(rows.groupby("estimator", sort=False)))
    ends = own.groupby(by)["estimate"].agg(["min", "max"]).iloc[[0, -1]]
    spans = {
        value: f"from {number(low)} to {number(high)} at {at(by, value)}"
        for value, low, high in ends.itertuples()
    }
    return f"{_NO_TRUTH}. For {ESTIMATOR_WORDS[name]}, estimates run {listing([*spans.values()])}."


def _against_a(rows: pd.DataFrame) -> str:
    if "error" not in rows:
        return f"{_NO_TRUTH}. Look for a stretch of a over which the estimates stay level."
    errors = rows.groupby(["d1", "n", "a", "is_rule"])["error"].mean()
    least = errors.groupby(["d1", "n"]).min()
    excess = errors.xs(True, level="is_rule").droplevel("a") / least - 1
    if len(excess) == 1:
        return f"at the rule's a, the mean error is {excess.max():.0%} above that at the best a."
    return (
        f"at the rule's a, the mean error is {excess.min():.0%} to {excess.max():.0%} above that "
        f"at the best a. It is farthest off at d₁ = {excess.idxmax()[0]}."
    )


def _against(setting: str, rows: pd.DataFrame) -> str:
    if "error" not in rows:
        return _spread(setting, rows)
    errors, steps = (rows.groupby(setting)[what].median() for what in ("error", "steps"))
    best, worst = errors.idxmin(), errors.idxmax()
    return (
        f"the median absolute error is least at {at(setting, best)} ({number(errors[best])}, in "
        f"{steps[best]:.0f} steps) and greatest at {at(setting, worst)} "
        f"({number(errors[worst])}, in {steps[worst]:.0f})."
    )


def _where(setting: str, holds: pd.Series) -> str:
    """Every stretch of the setting's values, which are the index, over which something holds."""
    stretches = [list(values) for good, values in groupby(holds.index, holds.get) if good]
    spans = [" to ".join(map(plain, sorted({values[0], values[-1]}))) for values in stretches]
    symbol = SYMBOLS[setting]
    return f"at {symbol} = {' or '.join(spans)}" if spans else f"at no {symbol} tried"


def _where_it_holds(walks: pd.DataFrame) -> str:
    off = (walks["error"] > TOLERANCE * walks["truth"]).groupby(walks["d1"])
    holds = off.mean() <= _MOST_FAILURES
    beyond = holds.index[~holds[::-1].cummax()[::-1]]  # past the last d₁ at which it holds
    if beyond.empty:
        return _where("d1", holds)
    d1 = beyond[0]
    return f"{_where('d1', holds)} (at {d1}, {off.sum()[d1]} of {off.size()[d1]} are further off)"


def _against_d1(rows: pd.DataFrame) -> str:
    if "error" not in rows:
        return _spread("d1", rows)
    holds = [
        f"for {ESTIMATOR_WORDS[name]}, {_where_it_holds(own)}"
        for name, own in one_per_walk(rows).groupby("estimator")
    ]
    claim = f"at least three estimates in four are within {TOLERANCE:.0%} of the truth"
    return f"{claim}: {'; '.join(holds)}."


def _against_n(rows: pd.DataFrame) -> str:
    if "error" not in rows:
        return _spread("n", rows)
    if rows["n"].nunique() == 1:
        return "a rate needs at least two values of n."
    powers = []
    for name, own in rows.groupby("estimator", sort=False):
        errors = root_mean_square(own, "n")["middle"]
        slope = np.polyfit(np.log(errors.index), np.log(errors), 1)[0]
        powers.append(f"{slope:+.2f} for {ESTIMATOR_WORDS[name]}".replace("-", "−"))
    r, d = rows["r"].iloc[0], rows["d"].iloc[0]
    return (
        f"the error goes as n to the power {listing(powers)}. "
        f"Theory gives −{2 / (4 + r):.2f} for r and −{2 / (4 + d):.2f} for d."
    )


def _reconstructions(rows: pd.DataFrame) -> str:
    if "truth" not in rows:
        return f"{_NO_TRUTH}."
    errors = (rows["estimate"] - rows["truth"]).abs().groupby(rows["f_x"], sort=False).mean()
    each = [f"{number(error)} with f_X {kind}" for kind, error in errors.items()]
    return f"the mean absolute error is {listing(each)}."


def _beside_the_ideal(walks: pd.DataFrame) -> str:
    """The error at the fewest rows, the most rows and the most predictors."""
    places: list[str] = []
    for by, arm in along_n_and_d1(walks).items():
        ratios = root_mean_square(arm, by).div(arm.groupby(by)["ideal_error"].first(), axis=0)
        for value in ratios.index[[0, -1] if by == "n" else [-1]].unique():
            low, middle, _ = ratios.loc[value]
            # Less error than the ideal's is luck, so no ratio under 1 is printed.
            size = f"{number(middle)} times" if low > 1 else "not clearly above"
            what = "it" if places else "the ideal's"
            places.append(f"{size} {what} {'at' if by == 'n' else 'once'} {at(by, value)}")
    return listing(places)


def _against_the_ideal(rows: pd.DataFrame) -> str:
    if "ideal" not in rows:
        return "the ideal needs the true density and the true f_X, so only the walks are shown."
    sentences = []
    for name, own in rows.groupby("estimator"):
        relevant = own[own["relevant"]]
        near = np.abs(np.log(relevant["bandwidth"] / relevant["ideal"])) <= np.log(_NEAR)
        sentences.append(
            f"for {ESTIMATOR_WORDS[name]}, the error is {_beside_the_ideal(one_per_walk(own))}; "
            f"{near.mean():.0%} of relevant bandwidths are within a factor of {_NEAR} of the ideal."
        )
    return " ".join([sentences[0], *map(capitalised, sentences[1:])])


def _where_it_works(over: str, rows: pd.DataFrame) -> str:
    wrong = rows["narrowed"].where(~rows["relevant"], 1 - rows["narrowed"])
    return _where(over, wrong.groupby(rows[over]).max().round(6) <= _SELDOM)


def _detection(rows: pd.DataFrame) -> str:
    places: dict[str, list[str]] = {}
    for name, over, own in sweeps(rows):
        places.setdefault(name, []).append(_where_it_works(over, own))
    each = [f"for {ESTIMATOR_WORDS[name]}, {', and '.join(own)}" for name, own in places.items()]
    return (
        f"each relevant column is narrowed in at least {1 - _SELDOM:.0%} of the samples, and any "
        f"other in at most {_SELDOM:.0%}: {'; '.join(each)}."
    )


# Each takes one model's rows, and starts in lower case.
_FINDINGS: dict[str, Callable[[pd.DataFrame], str]] = {
    "a": _against_a,
    "beta": partial(_against, "beta"),
    "h0": partial(_against, "h0"),
    "irrelevant": _against_d1,
    "curse": _against_d1,
    "n": _against_n,
    "reconstructions": _reconstructions,
    "ideal": _against_the_ideal,
    "detection": _detection,
}
