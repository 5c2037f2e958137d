"""The diagnosis that follows a walk: the ideal, then the causes, Why, and the remedies."""

import json
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from threading import Lock
from typing import Any, NamedTuple

from dashboards.screens.explore import budget
from dashboards.screens.explore.budget import Job
from dashboards.screens.explore.remedies import first_remedy
from dashboards.session.runner import fair_cores, giving_way
from dashboards.ui.packing import pack
from dashboards.views.error.verdict import reasons
from dashboards.views.walk.ideal import cached_ideal, has_ideal, ideal_at
from dashboards.views.walk.landscape import chosen_column
from dashboards.views.walk.notes import Notes, against_the_ideal, alarmed, with_causes
from dashboards.views.walk.readings import reads_columns
from dashboards.views.walk.results import columns_of
from dashboards.views.walk.samples import keeper
from dashboards.views.walk.view import Wish
from dashboards.views.walk.why import why_scene
from rodeo_core.diagnosis import Diagnosis, diagnose
from rodeo_core.trace import Trace

# Remedies take longest, so nobody's cause waits behind them.
_CAUSES_TURN, _REMEDIES_TURN = Lock(), Lock()


class Findings(NamedTuple):
    notes: str = ""  # `Notes`, as JSON
    why: str = ""  # packed: what other samples add to the view of Why, or of the error


class Inquiry:
    """It stops at a dear job, unless that is the one `asked` for, and leaves it in `withheld`."""

    def __init__(self, wish: Wish, asked: Job | None = None) -> None:
        self._asked = asked
        self.withheld: Job | None = None
        self._wish, self._fit, self._dataset = wish, wish.fit, wish.fit.dataset
        self._point, self._shown = self._dataset.point(wish.moved), columns_of(wish.fit, wish.page)
        is_row = wish.row is not None and self._dataset.is_row(self._point, wish.row)
        self._left_out = wish.row if is_row else None
        self._key = wish.walk_key()
        self._why_key = self._key, wish.view, wish.focus
        self._has_why = wish.view in ("landscape", "error")

    def known(self) -> Findings:
        """What the cache holds already."""
        peek = self._dataset.results.peek
        why = self._has_why and peek("why", self._why_key)
        stages = (peek(stage, self._key) for stage in ("remedies", "causes", "against the ideal"))
        return Findings(next(filter(None, stages), None) or self._marks(), why or "")

    def is_closed(self) -> bool:
        """Whether `known` is all that there is to find."""
        if not reads_columns(self._fit):
            return True
        lacks_why = self._has_why and not self.known().why
        return not lacks_why and self._dataset.results.peek("remedies", self._key) is not None

    def findings(self) -> Iterator[Findings]:
        """Each says more than the one before."""
        if not reads_columns(self._fit):
            return
        yield from self.explanations()
        found = self.known()
        notes = json.loads(found.notes)
        seeking = [name for name, note in notes.items() if note.get("seeking")]
        if self.withheld or not self._may_do(budget.remedies(self._fit, len(seeking))):
            return
        for name in seeking:
            notes[name] |= {"seeking": False, "remedy": self._remedy(name)}
            yield (found := found._replace(notes=json.dumps(notes)))
        self._dataset.results.once("remedies", self._key, lambda: found.notes)

    def explanations(self) -> Iterator[Findings]:
        """As `findings`, short of the search for remedies."""
        if not reads_columns(self._fit):
            return
        # The ideal is quick, so it waits for nobody's turn.
        notes = json.loads(self._dataset.results.once("against the ideal", self._key, self._judge))
        yield self.known()
        has_causes = not has_ideal(self._fit) or alarmed(notes)  # or else no samples are drawn
        lacks_causes = has_causes and self._dataset.results.peek("causes", self._key) is None
        lacks_why = self._has_why and not self.known().why and self._why_needs_samples
        if (lacks_causes or lacks_why) and not self._may_do(budget.other_samples(self._fit)):
            return
        if has_causes:
            self._once("causes", self._key, lambda: self._causes(notes))
            yield self.known()
        if self._has_why:
            self._once("why", self._why_key, self._why)
            yield self.known()

    def _may_do(self, job: Job) -> bool:
        if job.is_dear and job != self._asked:
            self.withheld = job
        return self.withheld is None

    def _once(
        self, kind: str, key: Hashable, compute: Callable[[], str], turn: Lock = _CAUSES_TURN
    ) -> str:
        def in_turn() -> str:
            with giving_way(turn):
                return compute()

        return self._dataset.results.once(kind, key, in_turn)

    @cached_property
    def _trace(self) -> Trace:
        x, y = self._fit.split(self._point)
        return self._fit.estimator.trace(x, y, leave_out=self._left_out)

    @cached_property
    def _diagnosis(self) -> Diagnosis:
        dataset = self._dataset
        found = diagnose(
            self._fit.estimator.retuned(n_jobs=fair_cores()),
            *self._fit.split(self._point),
            dataset.truth,
            leave_out=self._left_out,
            keep=keeper(self._fit),
        )
        found.ideal = ideal_at(self._fit, self._point)  # or it would search for it again
        return found

    def _marks(self) -> str:
        """The ideal does not move with the tuning, so its marks stay on as a slider is dragged."""
        if (best := cached_ideal(self._fit, self._point)) is None:
            return ""
        marks = zip(self._fit.names, best.bandwidth.tolist(), strict=True)
        return json.dumps({name: {"ideal": h} for name, h in marks})

    def _judge(self) -> str:
        return json.dumps(against_the_ideal(self._fit, self._point, self._trace))

    def _causes(self, notes: Notes) -> str:
        return json.dumps(with_causes(notes, self._diagnosis, self._fit))

    @cached_property
    def _why_needs_samples(self) -> bool:
        """The error's view needs them only to explain a costly bandwidth."""
        best = ideal_at(self._fit, self._point) if self._wish.view == "error" else None
        return best is None or bool(best.judge(self._trace)["costly"].any())

    def _why(self) -> str:
        if self._wish.view == "error" and (best := ideal_at(self._fit, self._point)):
            sampled = self._why_needs_samples
            judged = self._diagnosis.bandwidths if sampled else best.judge(self._trace)
            return pack({"reasons": reasons(best, judged, self._fit.method.of_mean)})
        column = chosen_column(self._fit, self._point, self._trace, self._shown, self._wish.focus)
        return pack(why_scene(self._diagnosis, self._fit, column, self._shown))

    def _remedy(self, name: str) -> dict[str, Any] | None:
        """That for the estimate serves every column that spoils it."""
        row = self._diagnosis.bandwidths.iloc[self._fit.names.index(name)]
        remedy = self._search(None) if row["spoils"] else None
        return remedy or (self._search(name) if row["reading"] == "wrong" else None)

    def _search(self, column: str | None) -> dict[str, Any] | None:
        def search() -> str:
            return json.dumps(first_remedy(self._diagnosis, self._fit, self._point, column))

        return json.loads(self._once("remedy", (self._key, column), search, _REMEDIES_TURN))
