"""The project's estimator for predicting from a table. The paper's theorem does not cover it."""

from collections.abc import Hashable, Sequence
from typing import Any, Self

import pandas as pd
from sklearn.utils import RegressorTags
from sklearn.utils.validation import check_is_fitted

from rodeo_core._base import checks
from rodeo_core._base.density import DensityEstimator
from rodeo_core._base.frames import names_in, to_pandas
from rodeo_core._base.sample import Sample
from rodeo_core._base.threads import serial_blas
from rodeo_core._base.types import Data, Floats, Mask
from rodeo_core._tables.families.choice import FAMILIES
from rodeo_core._tables.guesses import assumptions_of
from rodeo_core._tables.law.ahead import compile_ahead
from rodeo_core._tables.law.centred import Choices
from rodeo_core._tables.models.classes import ClassModel
from rodeo_core._tables.models.model import Model
from rodeo_core._tables.models.numeric import NumericModel
from rodeo_core._tables.table import Table
from rodeo_core.distribution import Bounds, Distribution
from rodeo_core.relevance import RelevanceMap
from rodeo_core.studentized import StudentizedRodeo

__all__ = ["PooledRodeo", "compile_ahead"]


class PooledRodeo(DensityEstimator):
    """Conditional density from a fitted trend and one set of bandwidths for the whole table.

    Start here to predict from a table, or to learn which of its columns matter. It needs no
    tuning: the RevDir walk chooses the bandwidths, by testing whether narrowing a column
    improves the score of left-out rows. The paper's theorem does not cover it.

    Parameters
    ----------
    family : {"auto", "continuous", "yes/no", "count", "lumped", "classes"}, default="auto"
        The kind of y, which sets the scale on which effects add up. "auto" chooses it from y's
        values. "lumped" is for a value that many rows share, such as 0, and "classes" takes
        numbers as labels too.
    auto_log : bool, default=True
        Whether a positive y may go on a log scale, if smooth curves describe it better there.
    keep_outliers : bool, default=False
        Learn from every row, even one whose y looks mistyped.
    log : str or sequence of str, optional
        The names of positive columns to put on a log scale. The response gets one by itself if
        that suits it.
    n_jobs : int, default=-1
        The number of joblib workers. -1 takes every core, unless `joblib.parallel_config` sets
        a number.

    Attributes
    ----------
    assumptions_ : tuple of Assumption
        Each guess that shaped the fit, with its reason and the argument that overrules it.
    family_ : str
        The family that is used.
    columns_ : tuple of Column
        Each column's name, kind and levels, x first.
    outliers_ : ndarray of int
        The positions of the rows whose y looks mistyped, and which it did not learn from.
    notes_ : list of str
        Notes on those rows, on dependent rows and on the response's scale.

    See Also
    --------
    predict_rows, effects, interactions, profiles, held_out : More answers from a fitted model.

    Examples
    --------
    >>> from rodeo_core import PooledRodeo, examples
    >>> X, Y = examples.from_formula("2 * x1", sd=0.5, d1=2).sample(300, seed=0)
    >>> model = PooledRodeo().fit(X, Y)
    >>> model.relevance()["verdict"].to_dict()
    {'x1': 'relevant', 'x2': 'no evidence'}
    >>> print(model.predict([[1, 0]]).round())
    [2.]
    >>> print(model.distribution([[1, 0]]).quantile([0.025, 0.975]).round())
    [[1. 3.]]
    """

    _REBUILT = (*DensityEstimator._REBUILT, "_model", "assumptions_", "family_", "outliers_")
    _FORGIVES_GAPS = True
    _outlier_notes: Sequence[str] = ()  # they name rows by their labels, so a pickle keeps them

    def __init__(
        self,
        *,
        family: str = "auto",
        auto_log: bool = True,
        keep_outliers: bool = False,
        log: Sequence[Hashable] | None = None,
        n_jobs: int | None = -1,
    ) -> None:
        self.family = family
        self.auto_log = auto_log
        self.keep_outliers = keep_outliers
        self.log = log
        self.n_jobs = n_jobs

    @checks.y_in_either_case
    def fit(self, X: Data, y: Data, groups: Data = None) -> Self:
        """Learn the law of y from a table of n rows and d1 predictors.

        Parameters
        ----------
        X : array-like or table of shape (n, d1), or None
            The predictors, which may hold categories, dates and gaps. None gives a plain
            density of y.
        y : array-like of shape (n,)
            The response: numbers, counts, yes or no, or up to 20 classes.
        groups : array-like of shape (n,) or False, optional
            Each row's site, patient or batch, or False for independent rows. By default,
            dependent rows are looked for.

        Returns
        -------
        self
            The fitted estimator.

        Raises
        ------
        ValueError
            If y has gaps or several columns, a value is infinite, there are fewer than five
            rows, or y does not suit the stated `family`.
        """
        family = checks.choice("family", self.family, ["auto", *FAMILIES])
        sample = self._read(X, _as_read_by(family, y, X), groups)
        if sample.d - sample.d1 != 1:
            raise ValueError("PooledRodeo takes a single response column.")
        table = Table(sample)
        table.choices = self._choices()
        with serial_blas():
            model = (NumericModel if table.family.is_numeric else ClassModel).fit(
                table, self.n_jobs
            )
        index = y.index if isinstance(y, pd.Series | pd.DataFrame) else range(sample.n)
        self._outlier_notes = model.outliers.notes(sample, index)
        self._keep(model)
        return self

    def _choices(self) -> Choices:
        return Choices(self.family, bool(self.auto_log), bool(self.keep_outliers))

    def _keep(self, model: Model) -> None:
        self._adopt(model.table.sample)
        self._model, self.family_ = model, model.table.family.name
        self.outliers_, blocks = model.outliers.rows, model.table.blocks
        self.notes_ = [*blocks.notes, *blocks.questions, *model.notes(), *self._outlier_notes]
        model.table.choices, model.table.outlier_notes = self._choices(), self._outlier_notes
        self.assumptions_ = assumptions_of(model.table)

    @property
    def _table(self) -> Table:
        check_is_fitted(self, "columns_")
        return self._model.table

    def _costly_parts(self) -> dict[str, Any]:
        return self._model.stored()

    def _restore(self, sample: Sample, parts: dict[str, Any]) -> None:
        kind = ClassModel if "classes" in parts else NumericModel
        self._keep(kind.restored(parts, sample, self.n_jobs))

    def _outside(self, x: Floats) -> Mask:
        return super()._outside(x) | self._model.forecasts(x)

    def _scaled_density(self, X: Data, Y: Data) -> tuple[Floats, Floats]:
        sample = self._rows
        points = sample.encode(X, _as_read_by(self._parameters["family"], Y, None), forgiving=True)
        return self._model.density(points)

    def _means(self, x: Floats) -> Floats:
        self._table.family.require_mean()
        return self._model.means(x)

    def _law(self, x: Floats, bounds: Bounds) -> Distribution:
        return self._model.law(x, bounds)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.estimator_type, tags.target_tags.required = "regressor", True
        # Not `RegressorMixin`: `score` is a log density, and cannot be held to a bar for R².
        tags.regressor_tags = RegressorTags(poor_score=True)
        return tags

    def _relevance_map(
        self, n_points: int, seed: int | None, confirm: bool | None, with_decoys: bool
    ) -> RelevanceMap:
        """The shares are those of `StudentizedRodeo`."""
        walker = StudentizedRodeo(n_jobs=self._as_fitted().n_jobs)._sharing(self._table)
        return walker._relevance_map(n_points, seed, confirm, with_decoys)


def _as_read_by(family: str, y: Data, X: Data) -> Data:
    return y if family == "auto" else FAMILIES[family].read(y, names_in(to_pandas(X, "X")))
