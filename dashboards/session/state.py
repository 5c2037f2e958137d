"""Everything one visitor has chosen."""

from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

import param

from dashboards.session.datasets import (
    FROM_PYTHON,
    MAX_D1,
    OVERRULES,
    OWN_MODEL,
    ExampleRequest,
    Formula,
    TableRequest,
)
from dashboards.session.estimators import ESTIMATORS, FOR_EXAMPLES, FOR_TABLES, Method
from dashboards.session.fits import Tuning
from dashboards.session.given import Given
from dashboards.session.openings import COMMON, FEWEST_ROWS, MOST_D1, Opening, opening_of
from dashboards.session.tables import SAMPLES, TableChoice, open_sample
from dashboards.session.tabs import TABS, Needs
from rodeo_core import examples
from rodeo_core.kernels import KERNELS
from rodeo_core.selection import USUAL_MAX_ROWS

CONTENTS = "contents"  # in place of a lesson
LESSON_NAMES = (
    *("window", "bumps", "crowding", "bandwidth", "slices", "z", "threshold", "reverse"),
    *("direct", "yourself", "both", "tuning", "failures", "studentized", "leftovers", "effects"),
    *("mean", "beyond", "greedy", "theorem", "limits", "posterior"),
    "twin",  # of an earlier release; it opens its successor
)
MOVED_CASES = {"failures": {"masked": "limits", "many": "limits"}}  # and where links now find them
EXERCISE_NAMES = ("blind", "alarms", "one", "two", "spread", "edges", "switch", "company")
PRESENTER_CONTROLS = {
    "example": "Example", "d1": "d₁, predictors", "n": "n, rows", "seed": "New sample",
    "estimator": "Estimator", "a": "a, strictness", "beta": "β, step", "h0": "h₀, start",
}  # fmt: skip
EXPERIMENT_TITLES = {
    "a": "Error against a",
    "beta": "Error and time against β",
    "h0": "Error and time against h₀",
    "irrelevant": "Adding irrelevant columns",
    "curse": "The curse of dimensionality",
    "n": "Error against n",
    "reconstructions": "Reconstructions",
    "ideal": "Walks against the ideal",
    "detection": "Detection rates",
}
ROW_LIMITS = (5_000, 20_000, USUAL_MAX_ROWS, 500_000, 5_000_000)


class WantedFile(NamedTuple):
    """The upload that a link needs, the roles of its columns, and how to read it."""

    name: str
    roles: dict[str, str]
    reading: dict[str, str]


class State(param.Parameterized):
    tab = param.Selector(objects=list(TABS))

    source = param.Selector(objects=["example", "sample", "upload"])
    example = param.Selector(default="b", objects=[*examples.NAMES, OWN_MODEL])
    formula = param.ClassSelector(default=Formula(), class_=Formula, instantiate=False)
    given = param.ClassSelector(class_=Given, doc="The model that the server was started with.")
    d1 = param.Integer(COMMON.d1, bounds=(0, MOST_D1))
    n = param.Integer(COMMON.n, bounds=(FEWEST_ROWS, COMMON.most_rows))
    seed = param.Integer(0, bounds=(0, 2**31 - 1))
    mystery = param.Integer(None, bounds=(0, 2**31 - 1), doc="The seed of its shuffle.")
    answer = param.ListSelector(
        None,
        objects=[f"x{j + 1}" for j in range(MOST_D1)],
        allow_None=True,
        doc="The columns ticked in a mystery. None: not yet, so the truth is withheld.",
    )
    waiting_mysteries = param.List(doc="The settings of each that was left open for a preset.")
    sample = param.Selector(objects=list(SAMPLES))
    sample_choices = param.Dict({}, doc="The roles set for each sample table.")
    upload = param.ClassSelector(class_=TableChoice)
    wanted_file = param.ClassSelector(class_=WantedFile)
    asking = param.Boolean(False, doc="Whether the upload waits to be told what to predict.")
    lost_groups = param.Boolean(False, doc="Whether predictors since dropped revealed groups.")
    independent = param.Boolean(False, doc="Whether any grouping that is found is overruled.")
    overruled = param.ListSelector(
        None,
        objects=list(OVERRULES),
        allow_None=True,
        doc="The guesses about y that are ruled out.",
    )
    max_rows = param.Selector(default=USUAL_MAX_ROWS, objects=list(ROW_LIMITS))

    estimator = param.Selector(default=FOR_EXAMPLES.name, objects=list(ESTIMATORS))
    a = param.Number(None, bounds=(-20, 20), doc="None: automatic.")
    beta = param.Number(None, bounds=(0.1, 0.97))
    h0 = param.Number(None, bounds=(0.001, 10))
    f_x = param.Selector(objects=["known", "estimated", "both"])
    stop = param.Selector(objects=["automatic", "algorithm1", "1/n"])
    walk = param.Selector(objects=["revdir", "direct", "reverse"])
    detrend = param.Boolean(False)
    kernel = param.Selector(objects=list(KERNELS))

    w = param.Dict({}, doc="The columns in which w has left its default place.")
    leave_out = param.Integer(
        None, bounds=(0, ROW_LIMITS[-1]), doc="The position of the row that w was copied from."
    )
    step = param.Integer(None, bounds=(0, 100_000), doc="Where the player rests. None: at the end.")
    view = param.Selector(
        objects=["slices", "error", "landscape", "tuning", "map"], doc="Why is landscape."
    )
    over = param.ListSelector(
        None,
        objects=["revdir", "direct", "reverse", "single"],
        allow_None=True,
        doc="What is laid over the error's plane.",
    )
    swept = param.Selector(objects=["a", "beta", "h0", "n"], doc="What Tuning runs along.")
    across = param.String(None, doc="The column across the map or the error. None: its own choice.")
    up = param.String(None, doc="The column up either.")
    focus = param.String(None, doc="The column that a screen singles out. None: its own choice.")
    own_walks = param.Boolean(False, doc="Whether the slices of a table add a walk per point.")
    show_rows = param.Boolean(False, doc="Whether Explore draws the rows under its slices.")
    show_tests = param.Boolean(False, doc="Whether its cards show their tests.")
    decoys = param.Boolean(False)

    law = param.Selector(objects=["pooled", "walks"], doc="Whose law a table shows.")
    along = param.Boolean(False, doc="Whether correlated columns follow a line of the profiler.")
    y_low = param.Number(None, doc="A bound that the response cannot pass.")
    y_high = param.Number(None)
    level = param.Selector(default=0.9, objects=[0.5, 0.8, 0.9, 0.95])

    lesson = param.Selector(objects=[CONTENTS, *LESSON_NAMES])
    dials = param.Dict({}, doc="The lesson's dials, as text by name. Empty until it is answered.")
    exercise = param.Selector(objects=[None, *EXERCISE_NAMES], doc="None: Learn shows a lesson.")
    experiment = param.Selector(objects=list(EXPERIMENT_TITLES))
    experiment_size = param.Selector(objects=["quick", "paper"])
    show_studentized = param.Boolean(True, doc="Whether experiments draw it beside the paper's.")
    present = param.ListSelector(
        None,
        objects=list(PRESENTER_CONTROLS),
        allow_None=True,  # unlike other parameters, a selector does not infer it from its default
        doc="The controls shown. None: not presenting.",
    )
    welcome = param.Boolean(False, doc="Whether the visitor came with no link and no file.")
    link_notices = param.List(doc="What could not be used of the link that opened the page.")
    _places = param.Dict({}, doc="The w, bounds and tuning of each source that is not open now.")

    DATA = (
        "source",
        "example",
        "formula",
        "d1",
        "n",
        "seed",
        "mystery",
        "answer",
        "sample",
        "sample_choices",
        "upload",
        "asking",
        "lost_groups",
        "independent",
        "overruled",
        "max_rows",
    )
    TUNING = ("estimator", "a", "beta", "h0", "f_x", "stop", "walk", "kernel", "detrend")
    # What belongs to one set of data, and so starts afresh with another.
    PLACE = ("w", "leave_out", "focus", "across", "up", "y_low", "y_high")
    SETTINGS = (*TUNING, "law", "max_rows", "lost_groups", "independent", "overruled", "own_walks")

    @classmethod
    def preset(cls, **settings: Any) -> dict[str, Any]:
        """All that decides what Explore shows of an example: defaults, but for `settings`."""
        names = (
            "source",
            "example",
            "formula",
            "d1",
            "n",
            "seed",
            "mystery",
            "answer",
            *cls.TUNING,
            "w",
            "step",
            "view",
            "focus",
            "y_low",
            "y_high",
        )
        return {name: cls.param[name].default for name in names} | settings

    @property
    def needs(self) -> Needs:
        """Those of the open tab."""
        return TABS[self.tab]

    @property
    def method(self) -> Method:
        """What the estimator in use declares: the chosen one, unless the mean cannot serve."""
        return FOR_TABLES if self.why_no_mean else ESTIMATORS[self.estimator]

    @property
    def why_no_mean(self) -> str:
        """Empty unless the mean is chosen, and the open tab or the data call for a density."""
        if not ESTIMATORS[self.estimator].of_mean:
            return ""
        if self.source == "example":
            d1, d2, classes = (model := self.model).d1, model.d2, False
        elif (choice := self.table) is not None:
            d1, d2, classes = len(choice.x), len(choice.y), choice.has_classes
        else:
            return ""
        reasons = {
            "y is more than one column, so it has no single mean": d2 > 1,
            "y has three or more classes, so it has no mean": classes,
            "With no predictor, the mean has no bandwidth to choose": not d1,
            "This tab is about the whole law of y, not only its mean": self.needs.density,
        }
        return next((reason for reason, holds in reasons.items() if holds), "")

    @property
    def table(self) -> TableChoice | None:
        if self.source == "sample":
            return self.sample_choices.get(self.sample) or open_sample(self.sample)
        return self.upload if self.source == "upload" else None

    @property
    def has_predictors(self) -> bool:
        """Also while there is no table yet."""
        if self.source == "example":
            return self.model.d1 > 0
        return self.table is None or bool(self.table.x)

    @property
    def awaits_response(self) -> bool:
        return self.source == "upload" and self.upload is not None and self.asking

    @property
    def in_mystery(self) -> bool:
        """Before the answer or after it."""
        return self.source == "example" and self.mystery is not None

    @property
    def from_python(self) -> bool:
        return self.source == "example" and self.example == FROM_PYTHON

    @property
    def knows_f_x(self) -> bool:
        return self.given.model.has_marginal_pdf if self.from_python else self.source == "example"

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        return self.y_low, self.y_high

    @property
    def pooled(self) -> bool:
        """Whether the law of y comes from the pooled model, which takes a table with one y."""
        two = self.table is not None and len(self.table.y) > 1
        return self.source != "example" and self.law == "pooled" and not two

    @property
    def model(self) -> examples.Example:
        """That of the chosen example."""
        return self._example_request().model()

    @property
    def opening(self) -> Opening:
        """That of the chosen example."""
        return opening_of(self.example)

    def _example_request(self, **changes: Any) -> ExampleRequest:
        """With as many predictors as the model needs, if d1 is fewer."""
        name = changes.get("example", self.example)
        if name == FROM_PYTHON:
            model = self.given.model
            return ExampleRequest(name, model.d1, self.n, self.seed, given=model)
        formula = changes.get("formula", self.formula) if name == OWN_MODEL else None
        widest = ExampleRequest(name, MAX_D1, self.n, self.seed, formula)
        mystery = changes.get("mystery", self.mystery)  # it needs a predictor to ask about
        d1 = max(changes.get("d1", self.d1), widest.model().min_d1, int(mystery is not None))
        withheld = self.in_mystery and self.answer is None
        return replace(widest, d1=d1, mystery=mystery, withheld=withheld)

    def data_request(self) -> ExampleRequest | TableRequest | None:
        if self.source == "example":
            return self._example_request()
        if self.table is None or self.awaits_response:
            return None
        complete = not self.method.takes_gaps and self.table.has_gaps
        overruled = tuple(self.overruled or ())
        return TableRequest(
            self.table, self.max_rows, complete, self.lost_groups, self.independent, overruled
        )

    def tuning(self) -> Tuning:
        return replace(Tuning(**self.values_of(*self.TUNING)), estimator=self.method.name)

    def choose_data(self, **changes: Any) -> None:
        """Open other data, with automatic tuning. A source that was only left is as it was."""
        source = changes.get("source", self.source)
        start = self.values_of(*self.PLACE, *self.SETTINGS, default=True)
        if source != "example":
            start["estimator"] = FOR_TABLES.name
        elif self.source == "example":
            start["estimator"] = self.estimator
        if "example" in changes:
            changes = self.settings_for(changes["example"]) | changes
            changes |= {"mystery": None, "answer": None}
            if changes["example"] != FROM_PYTHON:  # whose predictors no knob counts
                changes["d1"] = self._example_request(**changes).d1
        # Its walks need this stop. An Opening would also give it to its released links.
        if changes.get("example") == "a":
            start["stop"] = "1/n"
        places = self._with_this_place()
        left = places.pop(source, start)
        kept = left if set(changes) == {"source"} else start
        self.param.update(step=None, _places=places, **kept | changes)

    def offer(self, given: Given) -> None:
        """Only here does a model from Python become a choice, and only for this visitor."""
        self.given = given
        if given.example == FROM_PYTHON:
            self.param.example.objects = [*self.param.example.objects, FROM_PYTHON]

    def open_given(self) -> None:
        given = self.given
        d1 = {} if given.example == FROM_PYTHON else {"d1": given.model.d1}
        self.choose_data(source="example", example=given.example, n=given.n, **d1)

    def settings_for(self, example: str) -> dict[str, Any]:
        """What changes on going to it. Examples that open alike keep the visitor's settings."""
        if (new := opening_of(example)) is self.opening:
            return {}
        n = self.given.n if example == FROM_PYTHON else new.n
        return {"d1": new.d1, "n": n, "estimator": new.estimator, **new.tuning}

    def choose_formula(self, formula: Formula) -> None:
        """The tuning stays. So does w, if only the correlation changes."""
        same_law = replace(formula, correlation=self.formula.correlation) == self.formula
        place = {} if same_law else self.values_of(*self.PLACE, "step", default=True)
        self.param.update(formula=formula, d1=self._example_request(formula=formula).d1, **place)

    def show_example(self, **settings: Any) -> None:
        """Go to a preset. An open table's w, bounds and tuning are kept, as is an open mystery."""
        start = self.values_of(*self.PLACE, *self.SETTINGS, default=True)
        places, waiting = self._with_this_place(), self.waiting_mysteries
        if self.mystery is not None and self.answer is None:
            task = self.values_of(*self.preset()) | places.get("example", {})
            waiting = [*waiting, task | {"source": "example"}]
        start["waiting_mysteries"] = [m for m in waiting if m["mystery"] != settings.get("mystery")]
        self.param.update(_places=places, **start | self.preset(**settings))

    def values_of(self, *names: str, default: bool = False) -> dict[str, Any]:
        return {n: copy(State.param[n].default) if default else getattr(self, n) for n in names}

    def _with_this_place(self) -> dict[str, Any]:
        return self._places | {self.source: self.values_of(*self.PLACE, *self.SETTINGS)}

    def own_tuning(self) -> dict[str, Any]:
        """The tuning that differs from its default, whichever the estimator."""
        tuning = self.values_of(*(name for name in self.TUNING if name != "estimator"))
        return {name: value for name, value in tuning.items() if value != State.param[name].default}

    def reset_tuning(self) -> None:
        self.param.update(**self.values_of(*self.own_tuning(), default=True))

    def choose_estimator(self, estimator: str) -> None:
        self.param.update(**self._with_estimator(estimator))

    def _with_estimator(self, estimator: str) -> dict[str, Any]:
        # a and h0 mean different things to each estimator, so they do not carry over.
        return (
            {} if estimator == self.estimator else {"estimator": estimator, "a": None, "h0": None}
        )

    def choose_roles(self, choice: TableChoice, keep_bounds: bool = False) -> None:
        changes: dict[str, Any] = {"upload": choice, "asking": self.asking and choice.guessed}
        if self.source == "sample":
            changes = {"sample_choices": self.sample_choices | {self.sample: choice}}
        if self.table is not None and choice.y[:1] != self.table.y[:1] and not keep_bounds:
            changes |= {"y_low": None, "y_high": None, "overruled": None}
        self.param.update(**changes)

    def choose_kinds(self, choice: TableChoice, changed: str) -> None:
        """Of the table read again. What was typed for the changed column may no longer fit it."""
        with param.parameterized.batch_call_watchers(self):
            self.choose_roles(choice)
            self.w = {name: value for name, value in self.w.items() if name != changed}
            if changed in choice.y:
                self.param.update(y_low=None, y_high=None, overruled=None)

    def next_sample(self) -> None:
        self.seed = (self.seed + 1) % self.param.seed.bounds[1]
