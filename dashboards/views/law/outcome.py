"""What kind of response a law describes, and how its values are written."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from dashboards.ui.arrays import Floats
from dashboards.ui.text import number
from rodeo_core.columns import Column
from rodeo_core.distribution import Distribution


@dataclass(frozen=True)
class Outcome:
    column: Column
    values: Floats | None  # those that have a probability
    discrete: bool

    @classmethod
    def of(cls, column: Column, law: Distribution) -> "Outcome":
        return cls(column, law.values, law.is_discrete)

    @property
    def name(self) -> str:
        return str(self.column.name)

    @property
    def pair(self) -> tuple[float, float] | None:
        """The two values of a yes/no response."""
        if self.discrete and self.values is not None and len(self.values) == 2:
            return self.values[0], self.values[1]
        return None

    @property
    def is_labelled(self) -> bool:
        """Whether only probabilities make sense: of yes and no, or of several classes."""
        return bool(self.pair) or self.column.has_classes

    @property
    def event(self) -> str:
        """What the probability of a yes/no response is the probability of."""
        return f"{self.name} = {self.label(self.pair[1])}" if self.pair else self.name

    def label(self, value: float) -> str:
        return self.column.write_number(value)

    def chance(self, means: Any) -> Any:
        """Means of a yes/no response as probabilities."""
        no, yes = self.pair or (0, 1)
        return (means - no) / (yes - no)


def predictions_in_words(response: Column, predictions: pd.DataFrame, level: float) -> str:
    """How to read a table of `predict_rows`."""
    if response.has_classes:
        return f"The class is the likeliest {response.name}, and each has its probability."
    if "class" not in predictions:
        return f"Low to high is the central {100 * level:g}% interval of {response.name}."
    field = predictions.filter(like="probability_").columns[-1]
    event = response.labels[-1] if response.levels else field.removeprefix("probability_")
    source = "The mean" if response.levels else field
    return f"{source} is the probability of {response.name} = {event}."


def percent(share: float) -> str:
    """A probability that is never rounded to impossible or certain."""
    if not 0.001 <= share <= 0.999:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return f"{share:.1%}" if share > 0.99 else f"{number(100 * share)}%"
