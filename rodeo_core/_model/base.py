"""An estimator's life: taking rows in, remembering how it was fitted, and being pickled."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from rodeo_core._engine.types import Data, Ints
from rodeo_core._model import first_pickles
from rodeo_core._model.sample import Sample

# A pickle holds built-in types and arrays only. To change what it holds, raise this, keep
# reading the older versions, and pin an example of the new one in tests/released.
PICKLE_VERSION = 1


class Estimator(BaseEstimator, ABC):
    log: Sequence[Hashable] | None
    n_jobs: int | None

    _REBUILT: ClassVar[tuple[str, ...]] = ("_sample", "_parameters", "columns_")

    @abstractmethod
    def _on_rows(self, rows: Ints) -> Self:
        """A copy fitted to some of the stored rows."""

    @abstractmethod
    def _costly_parts(self) -> dict[str, Any]:
        """What a pickle keeps beside the parameters and the rows."""

    @abstractmethod
    def _restore(self, sample: Sample, parts: dict[str, Any]) -> None:
        """Become fitted again from what `_costly_parts` gave."""

    def _read(self, X: Data, Y: Data, standardize: bool = True) -> Sample:
        log = [self.log] if isinstance(self.log, str) else list(self.log or ())
        return Sample.of(X, Y, standardize, log)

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
        if "attributes" not in state:
            state = first_pickles.upgraded(state, self._get_param_names())
        if state["version"] > PICKLE_VERSION:
            raise ValueError("This estimator was saved by a later release. Upgrade cdrodeo.")
        self.__dict__.update(state["attributes"])
        if (fit := state["fit"]) is not None:
            self.__dict__.update(fit["parameters"])
            self._restore(Sample.restored(fit["sample"]), fit)
            self.__dict__.update(state["attributes"])
