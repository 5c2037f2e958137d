"""What a new file opens on: which column to predict, with a preview and the doubts in view."""

from html import escape

import pandas as pd
import panel as pn

from dashboards.session.tables import OpenTable
from dashboards.session.workspace import Workspace
from dashboards.ui import markup
from dashboards.ui.components import box, button, follow, html
from dashboards.ui.controls import picker
from dashboards.ui.markup import notices
from dashboards.ui.text import listing, short_cell, shorten
from dashboards.views.preview import preview
from dashboards.views.second_response import SecondResponse
from rodeo_core.columns import in_own_words, kind_of

_PREVIEW_ROWS, _MOST_NAMES = 6, 40
_QUESTION = (
    "<h1>What do you want to predict?</h1>"
    "<p>The other columns become its predictors. You can change both later.</p>"
)
_TWO_RESPONSES = (
    "With two responses you get the columns that matter and the joint density, as for a posterior. "
    "Profiles and predictions need a single one."
)
_NOTHING = (
    "No column can be predicted. If the preview looks wrong, see “How to read the file” in the "
    "sidebar."
)


class QuestionScreen(pn.viewable.Viewer):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._state = workspace.state
        self._table: OpenTable | None = None
        self._response = picker("Column to predict", width=280)
        self._second = SecondResponse(picker("Second response", width=220), self._describe)
        self._go = button("Find what matters", self._answer, variant="contained", size="medium")
        self._about, self._doubts, self._preview, self._unfit = html(), html(), html(), html()
        self._doubts_card = box(self._doubts, role="card spaced")
        self._unfit_card = box(self._unfit, role="card")
        self._response.param.watch(lambda _: self._offer_second(self._second.chosen), "value")
        follow(self._state, ["upload", "asking"], self._update)

    def _update(self) -> None:
        choice = self._state.upload
        if choice is None or not self._state.asking:
            self._table = None
            return
        # Reading the file another way must not undo a column that was picked but not yet confirmed.
        again = self._table is not None and self._table.is_same_file(choice.table)
        self._table = table = choice.table
        picked = [self._response.value] * again + list(choice.y)
        suggested = next((name for name in picked if name in table.responses), None)
        second = self._second.chosen if again else choice.y[1:]
        self._response.param.update(options=table.responses, value=suggested)
        self._go.disabled = suggested is None
        self._offer_second(second)
        self._doubts.object = _doubts(table)
        self._doubts_card.visible = bool(self._doubts.object)
        self._preview.object = preview(table.read.frame, _PREVIEW_ROWS)
        self._unfit.object = _unfit(table)
        self._unfit_card.visible = bool(table.not_responses)

    def _offer_second(self, wanted: tuple[str, ...]) -> None:
        if self._table is not None:
            self._second.offer(self._table, (self._response.value, *wanted))
        self._describe()

    def _describe(self) -> None:
        table, name = self._table, self._response.value
        if table is not None and name in table.responses:
            second = self._second.chosen
            lines = [
                _summary(table.read.frame[one], shorten(one, 40) if second else "It")
                for one in (name, *second)
            ] + [_TWO_RESPONSES] * bool(second)
            self._about.object = "".join(f"<p>{escape(line)}</p>" for line in lines)
        else:
            self._about.object = notices([_NOTHING], "error")

    def _answer(self) -> None:
        choice, name = self._state.upload, self._response.value
        if choice is not None and name in choice.table.responses:
            self._state.param.update(
                upload=choice.with_responses((name, *self._second.chosen)),
                asking=False,
                tab="relevance",
            )

    def __panel__(self) -> pn.Column:
        answer = box(self._response, self._second.widget, self._go, role="fields")
        return box(
            box(html(_QUESTION, css_classes=["lesson"]), answer, self._about, role="card spaced"),
            self._doubts_card,
            box(self._preview, role="card"),
            self._unfit_card,
            role="stack",
        )


def _summary(values: pd.Series, subject: str) -> str:
    present = in_own_words(values.dropna())
    if present.nunique() <= 2:
        counts = present.value_counts().items()
        held = " and ".join(f"{shorten(short_cell(v), 30)} in {n:,} rows" for v, n in counts)
        text = f"{subject} is {held}."
    elif kind_of(present) == "category":
        counts = present.astype(object).value_counts().items()
        classes = [f"{shorten(short_cell(v), 30)} ({n:,} rows)" for v, n in counts]
        text = f"{subject} has {len(classes)} classes: {listing(classes, 6)}."
    else:
        text = f"{subject} runs from {short_cell(present.min())} to {short_cell(present.max())}"
        text += (
            f", with a median of {short_cell(present.median())}." if _is_number(present) else "."
        )
    if gaps := len(values) - len(present):
        text += f" It is missing in {gaps:,} of {len(values):,} rows, which are left out."
    return text


def _is_number(values: pd.Series) -> bool:
    return kind_of(values) == "number"


def _doubts(table: OpenTable) -> str:
    read = table.read
    if not read.doubts:
        return ""
    aside = "the sidebar can overrule these; the Data tab has every note"
    return markup.title("Check these guesses", aside) + notices(read.doubts)


def _unfit(table: OpenTable) -> str:
    by_reason: dict[str, list[str]] = {}
    for name, reason in table.not_responses.items():
        by_reason.setdefault(reason, []).append(name)
    rows = [[listing(names, _MOST_NAMES), reason] for reason, names in by_reason.items()]
    title = markup.title("Columns that cannot be predicted")
    return title + markup.table(["Column", "Reason"], rows, "wrapping")
