"""Setting, renewing and leaving a mystery: an example whose truth is withheld."""

import random
from typing import cast

from dashboards.session.datasets import OWN_MODEL, ExampleRequest, Formula
from dashboards.session.state import State
from dashboards.ui.text import listing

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
        waiting_mysteries=state.waiting_mysteries,  # the open one is given up
    )


def leave(state: State) -> str:
    """Open the model as it was before the shuffle. Return a notice of the names that change."""
    order, relevant = cast(ExampleRequest, state.data_request()).order, state.model.relevant
    columns = listing(relevant, len(order)) or "no column"
    told = f"In the mystery that you left, y depended on {columns}."
    if moved := [f"x{j + 1} is x{was + 1}" for j, was in enumerate(order) if j != was]:
        told += f" The shuffle is undone, so now its {listing(moved, len(order))}."
    place = state.values_of(*State.PLACE, "step", default=True)
    state.param.update(mystery=None, answer=None, **place)
    return told


def _number(chance: random.Random) -> int:
    return chance.randrange(1, 100_000)
