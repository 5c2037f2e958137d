"""The settings with which each example opens, and how large it may be made."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from dashboards.session.datasets import FROM_PYTHON, MAX_D1, Dataset, ExampleRequest
from dashboards.session.estimators import FOR_EXAMPLES, FOR_MEANS, STUDENTIZED

SIZES = (500, 1_000, 2_000, 5_000, 10_000, 20_000, 50_000, 100_000, 200_000)


@dataclass(frozen=True, kw_only=True)
class Opening:
    """A link leaves out the d1 and n that its example opens with, so those never change."""

    d1: int = 3
    n: int = 100_000
    estimator: str = FOR_EXAMPLES.name
    tuning: Mapping[str, Any] = field(default_factory=dict)  # for that estimator alone
    most_rows: int = SIZES[-1]

    @property
    def d1_bounds(self) -> tuple[int, int]:
        return min(1, self.d1), max(MAX_D1, self.d1)

    @property
    def n_bounds(self) -> tuple[int, int]:
        return min(SIZES[0], self.n), self.most_rows

    @property
    def sizes(self) -> list[int]:
        """The numbers of rows on offer."""
        return sorted(n for n in {*SIZES, self.n} if n <= self.most_rows)


COMMON = Opening()
OWN_OPENINGS = {
    "product": Opening(d1=10, n=750, estimator=FOR_MEANS.name),
    # The dearest work grows as n·d1², which this limit keeps below that of the other examples.
    "wave": Opening(d1=20, n=750, estimator=FOR_MEANS.name, most_rows=50_000),
    # From the automatic start, wider than the peak, the walks lose to a single bandwidth.
    "peak": Opening(d1=0, n=200, estimator=STUDENTIZED.name, tuning={"h0": 0.2}),
    "abc": Opening(tuning={"stop": "1/n"}),  # the automatic stop ends its walks too early
    # A simulator may be slow, and may not know its f_X.
    FROM_PYTHON: Opening(n=5_000, estimator=STUDENTIZED.name),
}
MOST_D1 = max(opening.d1_bounds[1] for opening in OWN_OPENINGS.values())
FEWEST_ROWS = min(opening.n_bounds[0] for opening in OWN_OPENINGS.values())


def opening_of(example: str) -> Opening:
    return OWN_OPENINGS.get(example, COMMON)


def sizes_of(dataset: Dataset) -> list[int]:
    """The numbers of rows with which its example may be drawn again."""
    request = dataset.request
    return (opening_of(request.name) if isinstance(request, ExampleRequest) else COMMON).sizes
