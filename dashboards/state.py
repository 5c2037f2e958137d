"""Everything one visitor has chosen."""

from typing import Any

import param

from rodeo_core import examples
from rodeo_core.selection import USUAL_MAX_ROWS

from .datasets import ExampleRequest, TableRequest
from .fits import Tuning
from .tables import SAMPLES, TableChoice, open_sample

TABS = ("explore", "relevance", "distribution", "data", "export")
SIZES = (500, 1_000, 2_000, 5_000, 10_000, 20_000, 50_000, 100_000, 200_000)
ROW_LIMITS = (5_000, 20_000, USUAL_MAX_ROWS, 500_000, 5_000_000)


class State(param.Parameterized):
    tab = param.Selector(objects=list(TABS))

    source = param.Selector(objects=["example", "sample", "upload"])
    example = param.Selector(default="b", objects=list(examples.NAMES))
    d1 = param.Integer(3, bounds=(1, 12))
    n = param.Integer(100_000, bounds=(SIZES[0], SIZES[-1]))
    seed = param.Integer(0, bounds=(0, 2**31 - 1))
    sample = param.Selector(objects=list(SAMPLES))
    sample_choices = param.Dict({}, doc="The roles set for each sample table.")
    upload = param.ClassSelector(class_=TableChoice)
    max_rows = param.Selector(default=USUAL_MAX_ROWS, objects=list(ROW_LIMITS))

    estimator = param.Selector(objects=["paper", "studentized"])
    a = param.Number(None, bounds=(-20, 20), doc="None: automatic.")
    beta = param.Number(None, bounds=(0.1, 0.97))
    h0 = param.Number(None, bounds=(0.001, 10))
    f_x = param.Selector(objects=["known", "estimated", "both"])
    stop = param.Selector(objects=["algorithm2", "algorithm1", "1/n"])

    w = param.Dict({}, doc="The columns in which w has left its default place.")
    leave_out = param.Integer(None, doc="The position of the row that w was copied from.")
    step = param.Integer(None, bounds=(0, None), doc="Where the player rests. None: at the end.")

    y_low = param.Number(None, doc="A bound that the response cannot pass.")
    y_high = param.Number(None)
    level = param.Selector(default=0.9, objects=[0.5, 0.8, 0.9, 0.95])

    DATA = (
        "source",
        "example",
        "d1",
        "n",
        "seed",
        "sample",
        "sample_choices",
        "upload",
        "max_rows",
    )
    TUNING = ("estimator", "a", "beta", "h0", "f_x", "stop")

    @property
    def table(self) -> TableChoice | None:
        if self.source == "sample":
            return self.sample_choices.get(self.sample) or open_sample(self.sample)
        return self.upload if self.source == "upload" else None

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        return self.y_low, self.y_high

    def data_request(self) -> ExampleRequest | TableRequest | None:
        if self.source == "example":
            d1 = max(self.d1, examples.get(self.example).min_d1)
            return ExampleRequest(self.example, d1, self.n, self.seed)
        return None if self.table is None else TableRequest(self.table, self.max_rows)

    def tuning(self) -> Tuning:
        return Tuning(**{name: getattr(self, name) for name in self.TUNING})

    def choose_data(self, **changes: Any) -> None:
        """Open other data. Examples start with the paper's estimator, tables with ours."""
        source = changes.get("source", self.source)
        if (source == "example") != (self.source == "example"):
            changes |= self._with_estimator("paper" if source == "example" else "studentized")
        if "example" in changes:
            changes["d1"] = max(self.d1, examples.get(changes["example"]).min_d1)
        self.param.update(w={}, step=None, y_low=None, y_high=None, **changes)

    def choose_estimator(self, estimator: str) -> None:
        self.param.update(**self._with_estimator(estimator))

    def _with_estimator(self, estimator: str) -> dict[str, Any]:
        # a and h0 mean different things to the two estimators, so they do not carry over.
        return (
            {} if estimator == self.estimator else {"estimator": estimator, "a": None, "h0": None}
        )

    def choose_roles(self, choice: TableChoice) -> None:
        changes: dict[str, Any] = {"upload": choice}
        if self.source == "sample":
            changes = {"sample_choices": self.sample_choices | {self.sample: choice}}
        if self.table is not None and choice.y != self.table.y:
            changes |= {"y_low": None, "y_high": None}
        self.param.update(**changes)

    def move_w(self, name: str, value: Any) -> None:
        self.param.update(w=self.w | {name: value}, step=None)
