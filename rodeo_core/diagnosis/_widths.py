"""From measurements on other samples to the cause of a bandwidth that costs much error."""

from typing import NamedTuple

from rodeo_core._rodeo.scaled_fit import Fitted
from rodeo_core.diagnosis._causes import Symptoms, by_chance, ever_fires, is_drowned, sparse
from rodeo_core.trace import Step, Trace

CUT_SHORT = "A stop ended its walk while its test asked for more."


class Costly(NamedTuple):
    """A column whose bandwidth is to blame."""

    seen: Symptoms  # at its last test. `repeats` is the share of samples with the same fault.
    too_wide: bool
    spoils: bool
    final_signal: float  # at the bandwidths at which the walk ended
    narrower_signal: float  # the largest between its last test and its ideal


def explain_width(column: Costly, trace: Trace, fitted: Fitted) -> tuple[str, str]:
    """The cause and a sentence."""
    seen, j = column.seen, column.seen.column
    if trace.endings[j] == "cut short" or trace.steps[-1].stops[j] in ("emergency", "floor"):
        return "stop", CUT_SHORT
    if column.too_wide and fitted.rules.walk == "reverse" and trace.steps[0].evidence[j] > 1:
        return "stop", "Its test fired, but a Reverse walk never narrows."
    if not column.too_wide and fitted.rules.walk == "direct" and not ever_fires(trace, j):
        return "stop", "It started narrow, and a Direct walk never widens."
    if not column.too_wide and trace.steps[-1].stops[j] == "cap":
        return "stop", "It was still widening when the cap ended the Reverse step."
    in_a_dip = column.too_wide and seen.signal < 1 < column.narrower_signal  # so nothing hid it
    came_out = column.too_wide and not in_a_dip and column.final_signal > 1
    if came_out and (others := _narrowed_since(trace, j)):
        return "masked", (
            f"While {' and '.join(others[:2])} {'was' if len(others) == 1 else 'were'} still wide, "
            "the blur hid this column's signal, and it was never tested again. At the end its "
            f"|Z|/λ is {trace.steps[-1].evidence[j]:.1f}."
        )
    if is_drowned(seen) and not in_a_dip:  # fewer rows still show a signal beyond a dip
        return sparse(seen._replace(narrowed=not column.too_wide))
    fare_better = "give a good estimate" if column.spoils else "end nearer the ideal"
    if (unlucky := by_chance(seen, fare_better))[0]:
        return unlucky
    if in_a_dip:
        return "weak", "Its test was quiet in a dip: it fires at narrower widths, never tried."
    if column.too_wide and seen.signal >= 1 >= last_test(trace, j).evidence[j]:
        return "weak", "Its signal is within noise of the threshold, so its test fell quiet early."
    if column.too_wide:
        return "weak", (
            f"Its signal is only {min(seen.signal, 0.99):.2f} of the threshold, so its test is "
            "quiet while much blur remains."
            if seen.signal < 1
            else "Its test stopped it from widening, but is quiet just below, where blur remains."
        )
    if seen.signal < seen.noise:
        return "weak", "Its test fired on noise, with little blur to remove."
    return "weak", "Its test keeps firing at a blur that is too slight to be worth the noise."


def last_test(trace: Trace, j: int) -> Step:
    return next(step for step in reversed(trace.steps) if step.tested[j])


def _narrowed_since(trace: Trace, j: int) -> list[str]:
    """The other columns that have narrowed since column j's last test, the most narrowed first."""
    shrinkage = trace.bandwidth / last_test(trace, j).trial
    others = [k for k in shrinkage.argsort() if k != j and trace.endings[k] == "narrowed"]
    return [str(trace.columns[k]) for k in others if shrinkage[k] < 0.99]
