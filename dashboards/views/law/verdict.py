"""The held-out check in words: how much better than knowing nothing, and how far to trust it."""

import numpy as np
from scipy.stats import binomtest

from dashboards.ui.text import number
from dashboards.views.law.outcome import Outcome
from rodeo_core.clocks import Clock
from rodeo_core.heldout import HeldOut

_CLEAR_GAIN = 0.05  # a smaller share of the error is within the noise of a few hundred rows
_CLEAR_SCORE_GAIN = 0.1
_SURPRISE, _SURPRISING_Z = 0.02, 2.33  # two-sided
_CLOSE = 0.04  # coverage farther off is no reason for trust, even if chance allows it
_FEWEST_ROWS, _FEWEST_CASES = 60, 10  # with fewer, even a poor model would pass


def check_in_words(check: HeldOut, outcome: Outcome, level: float) -> str:
    if check.confusion is not None:
        return _classes(check)
    trust = _probabilities(check, outcome) if outcome.pair else _intervals(check, outcome, level)
    return f"On {len(check.pit):,} rows held out, {_accuracy(check, outcome)} {trust}"


def _classes(check: HeldOut) -> str:
    assert check.errors is not None
    assert check.confusion is not None
    own, blind = 1 - check.errors["mistaken"]
    counts, labels = check.confusion.to_numpy(), check.confusion.index
    mistakes = counts - np.diag(np.diag(counts))
    true, taken = np.unravel_index(mistakes.argmax(), mistakes.shape)
    worst = (
        f" The commonest mistake takes {labels[true]} for {labels[taken]}: "
        f"{mistakes.max():,} of its {counts[true].sum():,} rows."
    )
    return (
        f"On {counts.sum():,} rows held out, the likeliest class is right in {np.trace(counts):,} "
        f"({own:.1%}), against {blind:.1%} for always naming the commonest."
    ) + worst * bool(mistakes.any())


def _accuracy(check: HeldOut, outcome: Outcome) -> str:
    assert check.errors is not None
    # The one measure that suits every y: the median of a count or of a yes/no barely moves.
    own, blind = check.errors["rms_error"]
    gain = 1 - own / blind if blind else 0.0
    if gain >= _CLEAR_GAIN:
        verdict = f"{min(gain, 0.99):.0%} less error than"
    else:
        verdict = "about as much error as" if gain > -_CLEAR_GAIN else "more error than"
    if outcome.pair:
        how = "root mean square, against always giving the overall rate"
        return f"the probabilities have {verdict} knowing nothing ({how})."
    miss, blind_miss = (Clock(v) if outcome.column.form else number(v, 3) for v in (own, blind))
    sentence = (
        f"predictions have {verdict} knowing nothing: they miss {outcome.name} by "
        f"{miss!s} (root mean square), against {blind_miss!s}."
    )
    given, ignoring = check.scores["log_score"]
    if gain < _CLEAR_GAIN and given - ignoring > _CLEAR_SCORE_GAIN:
        sentence += " The predictors do tell about its spread or shape."
    return sentence


def _intervals(check: HeldOut, outcome: Outcome, level: float) -> str:
    # Where y moves in steps an interval must hold more than its level, but the PIT stays uniform.
    count, inside = len(check.pit), int((np.abs(check.pit - 0.5) <= level / 2).sum())
    subject, held = (
        f"The {level:.0%} intervals",
        f"they held {check.coverage[level]:.0%} of the rows",
    )
    if binomtest(inside, count, level).pvalue < _SURPRISE:
        fault = "too narrow" if inside < level * count else "wider than they need be"
        if check.notes:  # the test takes the rows to be independent
            return f"{subject} seem {fault}: {held}. With dependent rows, that may be chance."
        return f"{subject} are {fault}: {held}."
    if count < _FEWEST_ROWS:
        return f"{subject} cannot be judged on so few rows; {held}."
    if outcome.values is not None and check.coverage[level] > max(level, inside / count) + 0.01:
        return (
            f"{subject} can be trusted: {held}, which is more because an interval takes in all "
            "the rows tied at its ends."
        )
    margin = 100 * _SURPRISING_Z * np.sqrt(level * (1 - level) / count)
    if abs(inside / count - level) > _CLOSE:
        return f"{subject} may be right: {held}, and on so few, chance allows ±{margin:.0f} points."
    return f"{subject} can be trusted: {held}, and chance alone allows ±{margin:.0f} points."


def _probabilities(check: HeldOut, outcome: Outcome) -> str:
    assert check.pit_range is not None
    before, at = check.pit_range.T
    happened = before > 1 - at
    chance = np.where(happened, 1 - before, 1 - at)
    counts = f"they foresaw {chance.sum():.0f} cases of {outcome.event}, and {happened.sum()} came"

    def z(weights: np.ndarray | int) -> float:
        variance = (weights**2 * chance * (1 - chance)).sum()
        return float((weights * (happened - chance)).sum() / np.sqrt(variance + 1e-12))

    if abs(z(1)) > _SURPRISING_Z:
        return f"They run too {'low' if z(1) > 0 else 'high'}: {counts}."
    if abs(boldness := z(1 - 2 * chance)) > _SURPRISING_Z:  # Spiegelhalter's test
        return f"They are too {'confident' if boldness > 0 else 'cautious'}, though {counts}."
    if min(happened.sum(), (~happened).sum()) < _FEWEST_CASES:
        return f"One outcome is too rare among them to vouch for the probabilities; {counts}."
    return f"They pass at face value: {counts}, and they are neither too bold nor too timid."
