"""What every estimator shares: taking rows in, answering from its fit, and being pickled."""

import inspect
import warnings
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from rodeo_core._base.results import Summary, brief, counted, some
from rodeo_core._base.sample import Sample
from rodeo_core._base.types import Data, Floats
from rodeo_core.relevance import RelevanceMap

# A pickle holds built-in types and arrays only. To change what it holds, raise this, keep
# reading the older versions, and pin an example of the new one in tests/released.
PICKLE_VERSION = 3


class Estimator(BaseEstimator, ABC):
    log: Sequence[Hashable] | None
    n_jobs: int | None

    _REBUILT: ClassVar[tuple[str, ...]] = ("_sample", "_parameters", "columns_")

    _TAKES_GAPS: ClassVar[bool] = True
    _FORGIVES_GAPS: ClassVar[bool] = False  # in queries, where the fitted column had none

    @abstractmethod
    def _costly_parts(self) -> dict[str, Any]:
        """What a pickle keeps beside the parameters and the rows."""

    @abstractmethod
    def _restore(self, sample: Sample, parts: dict[str, Any]) -> None:
        """Become fitted again from what `_costly_parts` gave."""

    @abstractmethod
    def _means(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _relevance_map(
        self, n_points: int, seed: int | None, confirm: bool | None, with_decoys: bool
    ) -> RelevanceMap:
        """The decoys are walked anyway if the verdicts rest on them."""

    def relevance_map(
        self, n_points: int = 200, seed: int | None = 0, *, confirm: bool | None = None
    ) -> RelevanceMap:
        """Find which predictors matter, and keep the evidence behind the answer.

        Parameters
        ----------
        n_points : int, default=200
            The number of random rows at which to walk, for the shares.
        seed : int or None, default=0
            Fixes the random choices, so that the answer is repeatable.
        confirm : bool, optional
            Whether two tests give the verdicts. If False, they come at once from the shares,
            compared with those of shuffled decoys. By default True, except for `CDRodeo`.

        Returns
        -------
        RelevanceMap
            The `table` that `relevance` returns, with the effects, the decoys and each row's
            bandwidths. `dashboards.plot` draws it.
        """
        return self._relevance_map(n_points, seed, confirm, with_decoys=True)

    def predict(self, X: Data) -> Floats:
        """Predict the mean of y at each row.

        Parameters
        ----------
        X : array-like or table of shape (m, d1)
            The predictors. Named columns are matched by name.

        Returns
        -------
        ndarray of shape (m,)
            The means, in y's units. For a yes/no response, the probabilities of yes.

        Raises
        ------
        ValueError
            If there are several responses, or y has three or more classes.
        """
        return self._means(self._queries(X))

    def relevance(
        self, n_points: int = 200, seed: int | None = 0, *, confirm: bool | None = None
    ) -> pd.DataFrame:
        """Find which predictors matter for predicting y.

        Parameters
        ----------
        n_points : int, default=200
            The number of random rows at which to walk, for the shares.
        seed : int or None, default=0
            Fixes the random choices, so that the answer is repeatable.
        confirm : bool, optional
            Whether two tests give the verdicts. If False, they come at once from the shares,
            compared with those of shuffled decoys. By default True, except for `CDRodeo`.

        Returns
        -------
        DataFrame
            One row per predictor, best first, with these columns:

            - `verdict`: "relevant", "unclear" or "no evidence".
            - `share`: the fraction of the rows walked at which the column's bandwidth ends
              below the automatic h0. `low` to `high` is its 95% interval.

            The tests add these:

            - `gain`: the log score per row that would be lost without the column.
            - `z`: the evidence, as a normal score.
            - `finding`: "relevant", "negligible", "too few rows to tell" or "cannot be
              separated". `negligible` is true for the second.
            - `reason`: the finding in words.

            ``attrs["notes"]`` tells of dependent rows.

        Raises
        ------
        ValueError
            If there is no predictor.
        """
        found = self._relevance_map(n_points, seed, confirm, with_decoys=False)
        for question in found.questions:
            warnings.warn(question, stacklevel=2)
        table = found.table.copy()
        table.attrs["notes"] = [*found.notes, *found.questions]
        return table

    def _queries(self, X: Data) -> Floats:
        self._rows.require_one_response()
        if not len(x := self._sample.encode_x(X, self._FORGIVES_GAPS)):
            raise ValueError("X has no row.")
        return x

    def _read(self, X: Data, Y: Data, groups: Data, standardize: bool = True) -> Sample:
        log = [self.log] if isinstance(self.log, str) else list(self.log or ())
        return Sample.of(X, Y, standardize, log).in_groups(groups)

    def _adopt(self, sample: Sample) -> None:
        self._sample, self._parameters = sample, self.get_params(deep=False)
        self.columns_, self.n_features_in_ = sample.columns, sample.d1
        names = sample.names[: sample.d1]
        self.__dict__.pop("feature_names_in_", None)
        if sample.named[0] and all(isinstance(name, str) for name in names):
            self.feature_names_in_ = np.array(names, dtype=object)

    @property
    def _rows(self) -> Sample:
        check_is_fitted(self, "columns_")
        return self._sample

    def _as_fitted(self) -> Self:
        """A copy that shares the rows, with the parameters of the fit whatever was set since."""
        check_is_fitted(self, "columns_")
        other = self.__copy__()
        other.__dict__.update(self._parameters)
        return other

    def _summary(self) -> Summary:
        sample, call = self._sample, BaseEstimator.__repr__(self._as_fitted())
        x, y = sample.names[: sample.d1], sample.names[sample.d1 :]
        notes = [f"Response: {some(y)}", f"Predictors: {some(x) or 'none'}"]
        used = [f"{k} = {brief(vars(self)[f'{k}_'])}" for k in ("a", "h0") if f"{k}_" in vars(self)]
        notes += [f"Tuning: {', '.join(used)}"] * bool(used)
        title = f"{call} fitted to {counted(sample.n, 'row')}"
        return Summary(title, None, [*notes, *getattr(self, "notes_", ())])

    def __repr__(self, N_CHAR_MAX: int = 700) -> str:
        if hasattr(self, "columns_"):
            return self._summary().text()
        return str(super().__repr__(N_CHAR_MAX))

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        if hasattr(self, "columns_"):
            return {"text/plain": repr(self), "text/html": self._summary().html()}
        return dict(super()._repr_mimebundle_(**options))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = self._TAKES_GAPS
        return tags

    def __copy__(self) -> Self:
        other = object.__new__(type(self))
        other.__dict__.update(self.__dict__)
        return other

    def __getstate__(self) -> dict[str, Any]:
        attributes = {name: v for name, v in self.__dict__.items() if name not in self._REBUILT}
        fit = None
        if hasattr(self, "columns_"):
            fit = {"parameters": self._parameters, "sample": self._sample.stored()}
            fit |= self._costly_parts()
        return {"version": PICKLE_VERSION, "attributes": attributes, "fit": fit}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > PICKLE_VERSION:
            raise ValueError("This estimator was saved by a later release. Upgrade cdrodeo.")
        # A parameter that is newer than the pickle takes its default.
        self.__dict__.update(_defaults(type(self)) | state["attributes"])
        if (fit := state["fit"]) is not None:
            self.__dict__.update(fit["parameters"])
            self._restore(Sample.restored(fit["sample"]), fit)
            self.__dict__.update(state["attributes"])


def _defaults(estimator: type) -> dict[str, Any]:
    parameters = inspect.signature(estimator).parameters.values()
    return {one.name: one.default for one in parameters if one.default is not one.empty}
