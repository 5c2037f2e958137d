"""The verdicts as a step of a scikit-learn pipeline."""

import warnings
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted

from rodeo_core._base import checks
from rodeo_core._base.frames import arranged, to_pandas
from rodeo_core._base.types import Data, Mask
from rodeo_core.studentized import StudentizedRodeo

# To change what a pickle holds, raise this and keep reading the older versions.
_PICKLE_VERSION = 1


class RodeoSelector(SelectorMixin, BaseEstimator):
    """A scikit-learn pipeline step that keeps the columns that `relevance()` calls relevant.

    Categories and gaps pass through unchanged.

    Parameters
    ----------
    keep_unclear : bool, default=False
        Also keep the columns whose evidence falls just short.
    n_jobs : int, default=-1
        The number of joblib workers. -1 takes every core, unless `joblib.parallel_config` sets
        a number.

    Attributes
    ----------
    relevance_ : DataFrame
        The table behind the choice, as `StudentizedRodeo.relevance` returns it.
    support_ : ndarray of bool, shape (d1,)
        The columns that are kept.

    Examples
    --------
    >>> from rodeo_core import RodeoSelector, examples
    >>> X, Y = examples.get("b", d1=3).sample(300, seed=0)  # y depends on x1 alone
    >>> selector = RodeoSelector().fit(X, Y)
    >>> selector.support_.tolist()
    [True, False, False]
    >>> selector.transform(X).shape
    (300, 1)
    """

    def __init__(self, *, keep_unclear: bool = False, n_jobs: int | None = -1) -> None:
        self.keep_unclear = keep_unclear
        self.n_jobs = n_jobs

    @checks.y_in_either_case
    def fit(self, X: Data, y: Data, groups: Data = None) -> Self:
        """Test each column, and choose those to keep.

        Parameters
        ----------
        X : array-like or table of shape (n, d1)
            The predictors, which may hold categories and gaps.
        y : array-like of shape (n,)
            The response.
        groups : array-like of shape (n,) or False, optional
            Each row's site, patient or batch, or False for independent rows. By default, dependent
            rows are looked for.

        Returns
        -------
        self
            The fitted selector.
        """
        est = StudentizedRodeo(n_jobs=self.n_jobs).fit(X, y, groups)
        self.relevance_, self.n_features_in_ = est.relevance(), est.n_features_in_
        self._names, self._named = est._rows.names[: est.n_features_in_], est._rows.named[0]
        self.__dict__.pop("feature_names_in_", None)
        if hasattr(est, "feature_names_in_"):
            self.feature_names_in_ = est.feature_names_in_
        kept = ["relevant", "unclear"][: 1 + bool(self.keep_unclear)]
        self.support_ = self.relevance_["verdict"].loc[self._names].isin(kept).to_numpy()
        return self

    def transform(self, X: Data) -> Data:
        """Keep the chosen columns, with a warning if there is none.

        Parameters
        ----------
        X : array-like or table of shape (m, d1)
            Rows with the columns of the fit. Named columns are matched by name.

        Returns
        -------
        DataFrame or ndarray of shape (m, kept)
            A table with named columns gives a DataFrame; anything else, an array.
        """
        support, X = self._get_support_mask(), to_pandas(X, "X")
        if not support.any():
            warnings.warn("No column is relevant, so none is kept.", stacklevel=2)
        kept = arranged(self._names, X, "X", self._named).loc[:, support]
        return kept if isinstance(X, pd.DataFrame) else np.asarray(kept)

    def _get_support_mask(self) -> Mask:
        check_is_fitted(self, "support_")
        return self.support_

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.target_tags.required = True
        return tags

    def __getstate__(self) -> dict[str, Any]:
        attributes, relevance = dict(self.__dict__), None
        if (table := attributes.pop("relevance_", None)) is not None:
            relevance = {
                "names": table.index.tolist(),
                "fields": table.to_dict("list"),
                "attrs": table.attrs,
            }
        return {"version": _PICKLE_VERSION, "attributes": attributes, "relevance": relevance}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "attributes" not in state:  # release 0.2.0 stored them bare, the DataFrame among them
            state = {"version": 1, "attributes": state, "relevance": None}
        if state["version"] > _PICKLE_VERSION:
            raise ValueError("This selector was saved by a later release. Upgrade cdrodeo.")
        self.__dict__.update(state["attributes"])
        if (relevance := state["relevance"]) is not None:
            names = pd.Index(relevance["names"], name="column", tupleize_cols=False)
            self.relevance_ = pd.DataFrame(relevance["fields"], names)
            self.relevance_.attrs = relevance["attrs"]
