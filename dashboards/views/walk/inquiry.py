"""The diagnosis that follows a walk: the cards' notes, then Why, then the remedies."""

import json
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from threading import Lock
from typing import Any, NamedTuple

from dashboards.session.fits import Fit
from dashboards.session.runner import fair_cores, giving_way
from dashboards.ui.packing import pack
from dashboards.views.walk.landscape import chosen_column
from dashboards.views.walk.readings import misread, reads_columns
from dashboards.views.walk.remedies import first_remedy
from dashboards.views.walk.results import columns_of
from dashboards.views.walk.samples import keeper
from dashboards.views.walk.view import Wish
from dashboards.views.walk.why import other_samples, steadiness, why_scene
from rodeo_core.diagnosis import Diagnosis, diagnose
from rodeo_core.trace import Trace

# Remedies take longest, so nobody's cause waits behind them.
_CAUSES_TURN, _REMEDIES_TURN = Lock(), Lock()


class Findings(NamedTuple):
    notes: str = ""  # JSON: by column, what its card says
    why: str = ""  # packed


class Inquiry:
    def __init__(self, wish: Wish) -> None:
        self._wish, self._fit, self._dataset = wish, wish.fit, wish.fit.dataset
        self._point, self._shown = self._dataset.point(wish.moved), columns_of(wish.fit, wish.page)
        is_row = wish.row is not None and self._dataset.is_row(self._point, wish.row)
        self._left_out = wish.row if is_row else None
        self._key = wish.walk_key()

    def known(self) -> Findings:
        """What the cache holds already."""
        peek = self._dataset.results.peek
        why = self._wish.view == "landscape" and peek("why", (self._key, self._wish.focus))
        return Findings(peek("remedies", self._key) or peek("notes", self._key) or "", why or "")

    def is_closed(self) -> bool:
        """Whether `known` is all that there is to find."""
        if not reads_columns(self._fit):
            return True
        lacks_why = self._wish.view == "landscape" and not self.known().why
        return not lacks_why and self._dataset.results.peek("remedies", self._key) is not None

    def findings(self) -> Iterator[Findings]:
        """Each says more than the one before."""
        found = self.known()
        if not reads_columns(self._fit):
            return
        if not found.notes:
            yield (found := found._replace(notes=self._once("notes", self._key, self._notes)))
        if self._wish.view == "landscape" and not found.why:
            key = self._key, self._wish.focus
            yield (found := found._replace(why=self._once("why", key, self._why)))
        notes = json.loads(found.notes)
        for name, note in notes.items():
            if note.get("seeking"):
                notes[name] = note | {"seeking": False, "remedy": self._remedy(name)}
                yield (found := found._replace(notes=json.dumps(notes)))
        self._dataset.results.once("remedies", self._key, lambda: found.notes)

    def _once(
        self, kind: str, key: Hashable, compute: Callable[[], str], turn: Lock = _CAUSES_TURN
    ) -> str:
        def in_turn() -> str:
            with giving_way(turn):
                return compute()

        return self._dataset.results.once(kind, key, in_turn)

    @cached_property
    def _trace(self) -> Trace:
        x, y = self._dataset.split(self._point)
        return self._fit.estimator.trace(x, y, leave_out=self._left_out)

    @cached_property
    def _diagnosis(self) -> Diagnosis:
        dataset = self._dataset
        return diagnose(
            self._fit.estimator.retuned(n_jobs=fair_cores()),
            *dataset.split(self._point),
            dataset.truth,
            leave_out=self._left_out,
            keep=keeper(self._fit),
        )

    def _notes(self) -> str:
        """On an example only wrong readings get a note, so a right walk costs no samples."""
        dataset = self._dataset
        noted = dataset.X if dataset.truth is None else misread(self._fit, self._trace)
        names = [dataset.names[j] for j in self._shown]
        return json.dumps(
            {name: card_note(self._diagnosis, self._fit, name) for name in names if name in noted}
        )

    def _why(self) -> str:
        column = chosen_column(self._fit, self._trace, self._shown, self._wish.focus)
        return pack(why_scene(self._diagnosis, self._fit, column, self._shown))

    def _remedy(self, name: str) -> dict[str, Any] | None:
        def search() -> str:
            return json.dumps(first_remedy(self._diagnosis, self._fit, self._point, name))

        return json.loads(self._once("remedy", (self._key, name), search, _REMEDIES_TURN))


def card_note(diagnosis: Diagnosis, fit: Fit, name: str) -> dict[str, Any]:
    row, count = diagnosis.table.loc[name], Diagnosis.n_samples
    often = f"{round(row['repeats'] * count)} of {count} {other_samples(fit)}"
    if fit.dataset.truth is None:
        return {"cause": steadiness(row["repeats"]), "text": often}
    reason = row["reason"] or "The measurements fit no single cause."
    return {
        "cause": row["cause"].capitalize() or "Unclear",
        "text": f"{reason} This happens in {often}.",
        "seeking": True,
    }
