"""Setting, renewing and leaving a mystery: an example whose truth is withheld."""

import random

from dashboards.session.datasets import OWN_MODEL, Formula
from dashboards.session.state import State

_TERMS = ("1.5*{}", "-1.5*{}", "{}^2", "sin(2*{})", "2*abs({})", "2*({} > 0)")


def hide(state: State) -> None:
    """Of the example on screen. The tuning stays, but w would point at the columns."""
    place = state.values_of(*State.PLACE, "step", default=True)
    state.param.update(mystery=_number(random.Random()), answer=None, **place)


def another(state: State, chance: random.Random | None = None) -> None:
    """A new model too, since the last one's number of relevant columns is known by now."""
    chance = chance or random.Random()
    terms = [chance.choice(_TERMS).format(x) for x in ("x1", "x2")[: chance.randint(1, 2)]]
    sd = chance.choice(["0.5", "0.5", "0.5*exp(0.6*x3)"])
    if state.method.of_mean:  # which could not see a column that changes only the spread
        sd = "0.5"
    state.show_example(
        example=OWN_MODEL,
        formula=Formula(" + ".join(terms), sd),
        d1=4,
        n=50_000,
        seed=_number(chance),
        mystery=_number(chance),
        estimator=state.estimator,
    )


def leave(state: State) -> None:
    place = state.values_of(*State.PLACE, "step", default=True)
    state.param.update(mystery=None, answer=None, **place)


def _number(chance: random.Random) -> int:
    return chance.randrange(1, 100_000)
