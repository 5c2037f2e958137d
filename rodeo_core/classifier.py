"""The pooled model behind scikit-learn's interface for classifiers."""

from collections.abc import Hashable, Sequence
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d

from rodeo_core._base.estimator import PICKLE_VERSION
from rodeo_core._base.frames import free_name, names_in, to_pandas
from rodeo_core._base.results import Summary, some
from rodeo_core._base.types import Data, Floats
from rodeo_core.pooled import PooledRodeo

Other = TypeVar("Other")


class RodeoClassifier(ClassifierMixin, BaseEstimator):
    """Probabilities of 2 to 20 classes: `PooledRodeo` as a scikit-learn classifier.

    Its `score` is accuracy.

    Parameters
    ----------
    log : str or sequence of str, optional
        The names of positive columns to put on a log scale.
    n_jobs : int, default=-1
        The number of joblib workers. -1 takes every core, unless `joblib.parallel_config` sets
        a number.

    Attributes
    ----------
    classes_ : ndarray of shape (classes,)
        The labels, sorted.
    model_ : PooledRodeo
        The model behind it.

    Examples
    --------
    >>> import numpy as np
    >>> from rodeo_core import RodeoClassifier, examples
    >>> X, Y = examples.from_formula("2 * x1", sd=0.5, d1=2).sample(300, seed=0)
    >>> classifier = RodeoClassifier().fit(X, np.where(Y[:, 0] > 0, "high", "low"))
    >>> classifier.predict([[1, 0], [-1, 0]]).tolist()
    ['high', 'low']
    >>> classifier.predict_proba([[1, 0]]).round().tolist()
    [[1.0, 0.0]]
    """

    def __init__(self, *, log: Sequence[Hashable] | None = None, n_jobs: int | None = -1) -> None:
        self.log = log
        self.n_jobs = n_jobs

    def fit(self, X: Data, y: Data, groups: Data = None) -> Self:
        """Learn the classes' probabilities from a table of n rows and d1 predictors.

        Parameters
        ----------
        X : array-like or table of shape (n, d1)
            The predictors, which may hold categories, dates and gaps.
        y : array-like of shape (n,)
            The labels, which may be of any one type.
        groups : array-like of shape (n,) or False, optional
            Each row's site, patient or batch, or False for independent rows. By default,
            dependent rows are looked for.

        Returns
        -------
        self
            The fitted classifier.

        Raises
        ------
        ValueError
            If a label is missing, the labels mix types, or there are not 2 to 20 classes.
        """
        if y is None:
            raise ValueError("fit requires y to be passed, but the target y is None.")
        y = to_pandas(y, "y")
        labels = column_or_1d(np.asarray(y), warn=True)
        if missing := pd.isna(labels).sum():
            raise ValueError(f"y is missing (NaN) in {missing:,} row(s). Drop those rows.")
        if labels.dtype.kind == "f" and np.isinf(labels).any():
            raise ValueError("Input y contains infinity, which is no class. Drop those rows.")
        if labels.dtype.kind != "O":
            check_classification_targets(labels)
        if len(set(map(type, labels))) > 1:
            raise ValueError("Unknown label type: y mixes several. Make them all text.")
        classes, codes = np.unique(labels, return_inverse=True)
        if len(classes) == 1:
            raise ValueError(f"y has only one class, {classes[0]}.")
        texts = [str(label) for label in classes]
        name = getattr(y, "name", 0) or free_name("y", names_in(to_pandas(X, "X")))
        named = pd.Series(pd.Categorical.from_codes(codes, texts), name=name)
        self.model_ = PooledRodeo(log=self.log, n_jobs=self.n_jobs).fit(X, named, groups)
        self.classes_, self.n_features_in_ = classes, self.model_.n_features_in_
        self.__dict__.pop("feature_names_in_", None)
        if hasattr(self.model_, "feature_names_in_"):
            self.feature_names_in_ = self.model_.feature_names_in_
        return self

    def predict_proba(self, X: Data) -> Floats:
        """Predict each row's probability of each class.

        Parameters
        ----------
        X : array-like or table of shape (m, d1)
            The predictors. Named columns are matched by name.

        Returns
        -------
        ndarray of shape (m, classes)
            The probabilities, in the order of `classes_`. Each row adds up to 1.
        """
        check_is_fitted(self)
        chances, levels = self.model_.distribution(X).probabilities, self.model_.columns_[-1].levels
        assert chances is not None
        return chances[:, [levels.index(str(label)) for label in self.classes_]]

    def predict(self, X: Data) -> Any:
        """Predict each row's likeliest class.

        Parameters
        ----------
        X : array-like or table of shape (m, d1)
            The predictors. Named columns are matched by name.

        Returns
        -------
        ndarray of shape (m,)
            Labels from `classes_`.
        """
        likeliest = self.predict_proba(X).argmax(axis=1)
        return self.classes_[likeliest]

    def relevance(self, n_points: int = 200, seed: int | None = 0) -> pd.DataFrame:
        """Find which predictors matter for predicting the class.

        Parameters
        ----------
        n_points : int, default=200
            The number of random rows at which to walk, for the shares.
        seed : int or None, default=0
            Fixes the random choices, so that the answer is repeatable.

        Returns
        -------
        DataFrame
            One row per predictor, best first, with its `verdict`, `finding` and `reason`. See
            `PooledRodeo.relevance` for all the columns.
        """
        check_is_fitted(self)
        return self.model_.relevance(n_points, seed)

    def _summary(self) -> Summary:
        own = self.model_._summary()
        call = own.title.replace(type(self.model_).__name__, type(self).__name__, 1)
        return own._replace(title=f"{call}, in the classes {some(list(self.classes_))}")

    def __repr__(self, N_CHAR_MAX: int = 700) -> str:
        if hasattr(self, "model_"):
            return self._summary().text()
        return str(super().__repr__(N_CHAR_MAX))

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        if hasattr(self, "model_"):
            return {"text/plain": repr(self), "text/html": self._summary().html()}
        return dict(super()._repr_mimebundle_(**options))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def __getstate__(self) -> dict[str, Any]:
        return {"version": PICKLE_VERSION, "attributes": dict(self.__dict__)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > PICKLE_VERSION:
            raise ValueError("This estimator was saved by a later release. Upgrade cdrodeo.")
        self.__dict__.update(state["attributes"])


def _unwrapped(model: RodeoClassifier | Other) -> PooledRodeo | Other:
    """A classifier's `model_`. Any other estimator is its own model."""
    if not isinstance(model, RodeoClassifier):
        return model
    check_is_fitted(model)
    return model.model_


def _pooled_model(model: object) -> PooledRodeo:
    """For the functions that answer from a fitted pooled model alone."""
    if not isinstance(pooled := _unwrapped(model), PooledRodeo):
        raise ValueError(
            f"model must be a PooledRodeo or a RodeoClassifier; got {type(model).__name__}."
        )
    check_is_fitted(pooled, "columns_")
    return pooled
