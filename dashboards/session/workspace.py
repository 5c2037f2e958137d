"""Keeps one visitor's fitted estimator in step with their choices."""

from dataclasses import replace
from functools import partial
from typing import Any

import param

from dashboards.session import fits
from dashboards.session.datasets import Dataset, ExampleRequest, TableRequest, load
from dashboards.session.fits import Fit, Tuning
from dashboards.session.runner import Lanes
from dashboards.session.state import State
from dashboards.ui.text import duration

_ASK_FIRST = 5.0  # seconds: a longer estimate of f_X waits for the visitor's word


class Workspace(param.Parameterized):
    fit = param.ClassSelector(class_=Fit, doc="None while there is nothing to show.")
    f_x_wait = param.Number(None, doc="The forecast, in seconds, of an f_X estimate on offer.")

    def __init__(self, state: State, lanes: Lanes | None = None) -> None:
        super().__init__()
        self.state, self.lanes = state, lanes or Lanes()
        self.fitting = self.lanes.new()
        # A lane of its own, so that moving a slider does not restart it.
        self.chain = self.lanes.new()
        self._dataset: Dataset | None = None
        self._asked: Tuning | None = None
        self._forecast: tuple[Dataset, Tuning, float] | None = None
        self._chain_dataset: Dataset | None = None
        state.param.watch(self.refit, [*State.DATA, *State.TUNING])
        state.param.watch(self._follow_tab, "tab")
        self.fitting.param.watch(self._clear_on_error, "error")

    def _follow_tab(self, _: Any) -> None:
        """While the mean is chosen, some tabs take another estimator."""
        if self._asked not in (None, self.state.tuning()):
            self.refit()

    def refit(self, *_: Any) -> None:
        request, tuning = self.state.data_request(), self.state.tuning()
        self._asked = tuning
        if self._chain_dataset is not None and self._chain_dataset.request != request:
            self._stop_chain()
        if request is None:
            self.fitting.drop()
            self.param.update(fit=None, f_x_wait=None)
        else:
            work, at_hand = partial(self._fit, request, tuning), self._only_retunes(request, tuning)
            self.fitting.submit("Preparing the data", work, self._show, at_hand)

    def _only_retunes(self, request: ExampleRequest | TableRequest, tuning: Tuning) -> bool:
        fit = self.fit
        if fit is None or fit.dataset.request != request or self._dataset is not fit.dataset:
            return False
        return tuning == replace(fit.tuning, a=tuning.a, beta=tuning.beta, h0=tuning.h0)

    def start_chain(self) -> None:
        if self._forecast is None:
            return
        dataset, tuning, seconds = self._forecast
        self._chain_dataset, self.f_x_wait = dataset, None
        label = f"Estimating f_X, about {duration(seconds)}"
        self.chain.submit(label, lambda: fits.estimate_f_x(dataset, tuning), self.refit)

    def _stop_chain(self) -> None:
        self.chain.drop()
        self._chain_dataset = None

    def _fit(
        self, request: ExampleRequest | TableRequest, tuning: Tuning
    ) -> tuple[Fit | None, bool]:
        if self._dataset is None or self._dataset.request != request:
            self._dataset, self._forecast = load(request), None
        dataset = self._dataset
        lacks_f_x = fits.lacks_f_x(dataset, tuning)
        if lacks_f_x and (self._forecast is None or self._forecast[1].method is not tuning.method):
            seconds = tuning.method.unfitted(dataset).forecast_fit_seconds(dataset.X, dataset.Y)
            self._forecast = dataset, tuning, seconds
        return fits.fit(dataset, tuning), lacks_f_x

    def _show(self, result: tuple[Fit | None, bool]) -> None:
        fit, lacks_f_x = result
        wait = None
        if not lacks_f_x:
            self._stop_chain()
        elif self._forecast is not None and self._chain_dataset is None:
            wait = self._forecast[-1]
        self.param.update(fit=fit, f_x_wait=wait if wait and wait > _ASK_FIRST else None)
        if wait is not None and wait <= _ASK_FIRST:
            self.start_chain()

    def _clear_on_error(self, event: Any) -> None:
        if event.new:
            self.param.update(fit=None, f_x_wait=None)
