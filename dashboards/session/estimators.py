"""The estimators on offer: how each is made, what it can do, and how it is spoken of.

The rest of the app asks `state.method` or `fit.method`, never which estimator it has.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from dashboards.session.datasets import Dataset
from rodeo_core import CDRodeo, RegressionRodeo, StudentizedRodeo

Estimator = CDRodeo | RegressionRodeo | StudentizedRodeo
Option = Literal["f_x", "kernel", "stop", "detrend"]


@dataclass(frozen=True, kw_only=True)
class Words:
    about: str  # under the sidebar's buttons
    short: str  # after "estimator:", where a saved or pinned walk lists its settings
    in_report: str
    walks: str  # heads its column in the table against the truth
    emergency: str  # why the emergency stop ends a walk
    many_columns: str = ""  # what follows from more than log n columns
    on_classes: str = ""  # what its estimate is, when the response {y} has classes
    shares_on_tables: str = ""  # a warning on the Relevance tab
    law_on_tables: str = ""  # a warning on the Distribution tab


@dataclass(frozen=True, kw_only=True)
class Method:
    name: str  # in links and in the core's results, so it never changes
    label: str  # on its button
    model: type[Estimator]
    of_mean: bool = False  # it estimates the mean of y, so y has no bandwidth and no place in w
    fixed: Callable[[Dataset], dict[str, Any]] = lambda _: {}  # arguments that no knob sets
    knobs: tuple[Option, ...]  # besides a, β, h₀ and the walk, which all have
    starts: tuple[float, float] = (0.02, 2)  # the ends of the slider for h₀
    takes_gaps: bool  # if not, rows with a missing value are left out
    suits_tables: bool  # if not, it may refuse one, so the way back from it stays in view
    confirms: bool  # its verdicts are tested unasked; if not, on an example they are the walks' own
    studentizes: bool  # its λ is a multiple of Z's measured standard error
    words: Words

    @property
    def needs_f_x(self) -> bool:
        """Whether it is fitted with the density of x, known or estimated."""
        return "f_x" in self.knobs

    def unfitted(self, dataset: Dataset) -> Any:
        return self.model(log=dataset.log, **self.fixed(dataset))


PAPER = Method(
    name="paper",
    label="Paper's estimator",
    model=CDRodeo,
    # The paper does not rescale, and its examples need not.
    fixed=lambda dataset: {"standardize": dataset.is_simulated or not dataset.is_example},
    knobs=("stop", "kernel", "f_x"),
    takes_gaps=False,
    suits_tables=False,
    confirms=False,
    studentizes=False,
    words=Words(
        about="As published. It needs many rows, and the density of x.",
        short="the paper's",
        in_report="The paper's estimator",
        walks="Paper's walks",
        on_classes="The paper's walk blurs the classes of {y}: this is no probability.",
        emergency="the bandwidths' product got too small",
        many_columns="the paper's guarantee does not hold, and relevant columns may go unnoticed",
        shares_on_tables="At ordinary table sizes the paper's walks cannot tell relevant columns "
        "from irrelevant ones. The verdicts do not depend on them. Switch to Studentized for "
        "shares and a map you can use.",
        law_on_tables="The paper's estimator weights rows by 1/f_X, so on a table a few unusual "
        "rows can take over the curve. Compare it with the pooled model.",
    ),
)
STUDENTIZED = Method(
    name="studentized",
    label="Studentized",
    model=StudentizedRodeo,
    knobs=("detrend",),
    takes_gaps=True,
    suits_tables=True,
    confirms=True,
    studentizes=True,
    words=Words(
        about="Our variant for real tables. The paper's theorem does not cover it.",
        short="studentized",
        in_report="Studentized (a variant that the paper's theorem does not cover)",
        walks="Studentized walks",
        on_classes="The estimate is the probability of the chosen {y}.",
        emergency="under 10 rows were left",
        many_columns="only a few of them can be narrow at once",
    ),
)
REGRESSION = Method(
    name="regression",
    label="Regression",
    model=RegressionRodeo,
    of_mean=True,
    knobs=(),
    starts=(0.08, 8),
    takes_gaps=True,
    suits_tables=True,
    confirms=True,
    studentizes=True,
    words=Words(
        about="Lafferty and Wasserman's original Rodeo: “regularization of derivative expectation "
        "operator”. It fits a line near w, and narrows the columns along which the mean bends.",
        short="regression",
        in_report="The regression Rodeo of Lafferty and Wasserman, for the mean of y",
        walks="Regression walks",
        emergency="too few rows were left to fit a line",
    ),
)

ESTIMATORS = {method.name: method for method in (PAPER, STUDENTIZED, REGRESSION)}  # as offered
FOR_MEANS = REGRESSION
FOR_EXAMPLES = PAPER  # an example opens with it
FOR_TABLES = STUDENTIZED  # a table does; it also orders the columns, and tests them for the others


def method_of(model: Any) -> Method | None:
    """That of its class, or else of its nearest base. None for a pooled model."""
    by_class = {method.model: method for method in ESTIMATORS.values()}
    return next((by_class[base] for base in type(model).__mro__ if base in by_class), None)
