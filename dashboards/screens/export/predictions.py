"""Predictions for the rows of a second file."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from html import escape

import pandas as pd

from dashboards.session.datasets import TableRequest
from dashboards.session.fits import Fit
from dashboards.session.new_rows import read_new_rows
from dashboards.session.tables import Upload
from dashboards.session.workspace import Workspace
from dashboards.ui import markup
from dashboards.ui.components import box, download, follow, html
from dashboards.ui.file_chooser import FileChooser
from dashboards.ui.markup import notices
from dashboards.ui.text import short_cell, shorten
from dashboards.views.fit_screen import FitScreen
from dashboards.views.law.outcome import predictions_in_words
from dashboards.views.second_response import WAY_BACK
from dashboards.views.spreadsheet import to_csv
from rodeo_core import predict_rows
from rodeo_core.columns import Column
from rodeo_core.distribution import Bounds
from rodeo_core.progress import portion
from rodeo_core.reading import MAX_BYTES

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 6, 5
_SINGLE_ONLY = f"Predictions need a single response. {WAY_BACK}"


@dataclass(frozen=True)
class Predicted:
    table: pd.DataFrame | None = None  # the file's columns, then the predictions
    summary: str = ""  # markup


def predict_file(fit: Fit, upload: Upload | None, level: float, bounds: Bounds) -> Predicted:
    """A file that cannot be used gives the reason in place of a table."""
    request = fit.dataset.request
    if fit.dataset.has_several_responses:
        return Predicted(None, notices([_SINGLE_ONLY], "info"))
    if upload is None or not isinstance(request, TableRequest):
        return Predicted()
    first = request.choice.table
    try:
        new = read_new_rows(upload, first.read, first.upload.options if first.upload else None)
        with portion(0, 0.6):
            model = fit.pooled()
        with portion(0.6, 1):
            predictions = predict_rows(model, new.frame, level, bounds)
    except ValueError as error:
        return Predicted(None, notices([f"{upload.name}: {error}"], "error"))
    table, response = new.beside(predictions, model.columns_[-1].form), model.columns_[-1]
    about = predictions_in_words(response, predictions, level)
    outside = predictions["outside"].sum()
    guesses = f"{outside:,} row(s) lie outside the data, where a prediction is a guess."
    summary = (
        f"<p><b>{escape(upload.name)}</b>: {len(table):,} row(s) predicted. {escape(about)}</p>"
        + notices([*predictions.attrs["notes"], guesses * bool(outside)])
        + notices(new.notes, "info")
        + _preview(table, new.written.shape[1], _worth_seeing(predictions, response))
    )
    return Predicted(table, summary)


def _worth_seeing(predictions: pd.DataFrame, response: Column) -> list[int]:
    """Of a yes or a no: one probability and the likelier answer, but no interval."""
    fields = list(predictions)
    if "class_text" in fields:
        fields = ["mean" if response.levels else fields[-2], "class_text", "outside"]
    return predictions.columns.get_indexer(fields).tolist()


def _preview(table: pd.DataFrame, own: int, added: list[int]) -> str:
    places = [*range(min(own, _PREVIEW_COLUMNS)), *(own + k for k in added)]
    head = table.iloc[:_PREVIEW_ROWS, places]
    rows = [
        ["" if pd.isna(value) else shorten(short_cell(value), 24) for value in row]
        for row in head.itertuples(index=False)
    ]
    cut = "<p class='muted'>A preview. The CSV has every row and column.</p>"
    header = [shorten(str(name), 24) for name in head]
    return markup.table(header, rows) + cut * (head.shape != table.shape)


class PredictionsView(FitScreen):
    tab = "export"
    label = "Predicting the new rows"
    inputs = ("level", "y_low", "y_high")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._upload: Upload | None = None
        self._table: pd.DataFrame | None = None
        chooser = FileChooser(
            self._received, MAX_BYTES, label="Choose new rows", kept_bytes=0, width=165, margin=0
        )
        self._save = download(
            "predictions.csv", lambda: to_csv(self._table), variant="contained", visible=False
        )
        self._chooser = chooser
        self._summary, problem = html(), html()
        follow(
            chooser,
            ["error"],
            lambda: problem.param.update(object=notices([chooser.error], "error")),
        )
        title = markup.title(
            "Predict new rows", "a second file with the same predictors; by the pooled model"
        )
        bar = box(html(title), chooser, self._save, role="toolbar")
        self.start(box(bar, problem, self._summary, role="card spaced"))

    def prepare(self, fit: Fit) -> Callable[[], Predicted]:
        self._chooser.visible = not fit.dataset.has_several_responses
        return partial(predict_file, fit, self._upload, self.state.level, self.state.bounds)

    def show(self, result: Predicted) -> None:
        self._table, self._summary.object = result.table, result.summary
        self._save.visible = result.table is not None

    def refresh(self, *_: object) -> None:
        self._save.visible = False  # or it would hand out the predictions of before
        super().refresh()

    def _received(self, name: str, content: bytes) -> None:
        self._upload = Upload(name, content)
        self.refresh()
