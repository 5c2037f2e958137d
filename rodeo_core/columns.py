"""From a user's columns to the scaled numbers the kernels see, and back."""

import math
import warnings
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from pandas.api import types as dtypes

from rodeo_core._base.level_order import in_order
from rodeo_core._base.types import Floats
from rodeo_core.clocks import DAY_SECONDS, Clock, Form, days_of, form_of, parse_clock

Kind = Literal["number", "date", "category"]

LEVEL_SPACING = 2.0  # between the codes of a categorical column
CATEGORY_DISTANCE = 2.0  # the squared distance between two different levels
_FARTHEST = 1e9  # scaled values stop here, so that their squares fit in float32
GAP = -2 * _FARTHEST  # a missing number, scaled
GAP_DISTANCE = 9.0  # the largest squared distance in a column with gaps, and so that to a gap
MOST_CLASSES = 20
_CLASS_SCALE = 0.25  # puts the classes of a response out of reach of one another's kernels
MISSING_LEVEL = "(missing)"
BOOLEAN_LEVELS = ("False", "True")
_YES = frozenset(["yes", "y", "true", "t", "ja", "oui", "si", "sí", "positive", "present"])
_NO = frozenset(["no", "n", "false", "f", "nein", "non", "none", "negative", "absent"])
# Given `str` or `float` itself, pandas' `astype` mutes warnings in a way that is not thread-safe.
TEXT, FLOAT = dtypes.pandas_dtype(str), np.dtype(float)
_EPOCH = pd.Timestamp("1970-01-01")
_DAY = pd.Timedelta(days=1)


@dataclass(frozen=True)
class Column:
    """One column's name, kind and scale, as a fitted estimator's `columns_` holds them.

    Dates count days since 1970, and clocks count days. The `write` methods give values back in the
    user's own words and units. The others serve the estimators.

    Attributes
    ----------
    name : str
        The column's name. Those of arrays are x1, x2, … and y.
    kind : {"number", "date", "category"}
        What it holds. A response with `levels` is a number: 0 for the first, 1 for the second,
        and so on.
    log : bool
        Whether it is on a log scale.
    centre, scale : float
        A value, or its logarithm, goes on the walk's scale as (value − centre) / scale.
    levels : tuple of str
        The labels of a category, or of a response's classes.
    gaps : bool
        Whether some of its values were missing.
    offset : float
        What is added before a logarithm is taken.
    form : {"", "time", "duration"}
        Whether a number is a time of day or a duration.
    words : tuple of str
        How a file wrote the levels False and True, such as ("No", "Yes").
    """

    name: Hashable
    kind: Kind = "number"
    log: bool = False
    centre: float = 0.0
    scale: float = 1.0
    levels: tuple[str, ...] = field(default=(), repr=False)
    gaps: bool = False
    offset: float = 0.0
    form: Form = field(default="", repr=False)
    words: tuple[str, ...] = field(default=(), repr=False)

    @property
    def has_classes(self) -> bool:
        """Whether it is a response with three or more labels."""
        return self.kind == "number" and len(self.levels) > 2

    @property
    def labels(self) -> tuple[str, ...]:
        """The levels as the user wrote them."""
        return tuple(map(self.write, self.levels)) if self.words else self.levels

    @property
    def unit_name(self) -> str:
        """What its numbers count in results, if that is not what the user's own count."""
        return "days" if self.form or self.kind == "date" else ""

    def write(self, value: Any) -> str:
        """A value of the column as the user would write it: Yes, 2:09:37 or 2024-03-31."""
        if pd.isna(value):
            return MISSING_LEVEL
        if self.levels:
            return dict(zip(BOOLEAN_LEVELS, self.words, strict=False)).get(str(value), str(value))
        if self.kind == "date":
            return str(pd.Timestamp(value)).removesuffix(" 00:00:00")
        return str(Clock(self._days(value), self.form)) if self.form else f"{value:.12g}"

    def write_number(self, number: float) -> str:
        """As `write`, for a number of a law: a level's position, or days since 1970."""
        if self.levels:
            return self.write(self.levels[round(number)])
        return self.write((_EPOCH + number * _DAY).round("s") if self.kind == "date" else number)

    def write_change(self, change: float, margin: float = 0.0) -> str:
        """A difference, with its sign and no more digits than its `margin` of error supports."""
        per_unit = DAY_SECONDS if self.form else 1
        margin = max(margin or abs(change), 1e-6 * abs(change)) * per_unit or 1.0
        decimals = 1 - math.floor(math.log10(margin))
        if self.form:
            size = str(Clock(round(abs(change) * per_unit, min(max(decimals, 0), 3)) / per_unit))
        else:
            size = f"{round(abs(change), decimals):,.{max(decimals, 0)}f}"
        return f"{'−' if change < 0 else '+'}{size}" if size.strip("0:.") else size.split(".")[0]

    def encode(self, values: Any, forgiving: bool = False) -> Floats:
        """A missing value is refused unless the column has `gaps`, or this is `forgiving`."""
        scaled, novelties = self.read(values, forgiving)
        for novelty in novelties:
            warnings.warn(novelty, stacklevel=2)
        return scaled

    def read(self, values: Any, forgiving: bool) -> tuple[Floats, list[str]]:
        """The scaled values, and a note on each kind of value that the fit never saw."""
        series = values if isinstance(values, pd.Series) else pd.Series(values)
        missing, notes = series.isna().to_numpy(), []
        if missing.any() and not self.gaps:
            _require_complete(self.name, missing & (not forgiving), "missing (NaN)")
            notes.append(
                f"Column {self.name!r} is missing in {missing.sum():,} row(s), as it never was in "
                "the fit. A typical value stands in."
            )
        scaled, present = np.full(len(series), GAP), series[~missing]
        if self.kind == "category":
            scaled[missing] = LEVEL_SPACING * (len(self.levels) - 1 if self.gaps else -1)
            codes, unseen = self._codes(present)
            scaled[~missing] = LEVEL_SPACING * codes
            notes += [f"Column {self.name!r} has levels not seen in fit: {unseen}."] * bool(unseen)
        elif self.levels and kind_of(present) == "category":
            codes, unseen = self._codes(present)
            if unseen:
                raise ValueError(f"{self.name!r} must be one of {self.levels}; got {unseen[0]!r}.")
            scaled[~missing] = self.scaled(codes)
        elif len(present):
            if self.form and not form_of(present) and not dtypes.is_numeric_dtype(present):
                present = present.astype(object).map(self._days)
            scaled[~missing] = self.scaled(to_numbers(self.name, present, self.kind))
        return scaled, notes

    def _days(self, value: Any) -> float:
        if isinstance(value, float):
            return value
        if not isinstance(value, str):
            return float(to_numbers(self.name, pd.Series([value]), "number")[0])
        if np.isnan(days := parse_clock(value, self.form)):
            raise ValueError(f"Column {self.name!r} must hold {self.form}s; got {value!r}.")
        return days

    def _codes(self, series: pd.Series) -> tuple[Floats, list[str]]:
        """Also the first few levels never seen. Those get the code -1, unlike every row."""
        places, texts = pd.factorize(series.astype(TEXT))
        codes = pd.Index(self.levels).get_indexer(texts)
        if (codes < 0).any():
            spellings = (*enumerate(self.labels), *enumerate(self.levels))
            by_value = {_level_value(level): code for code, level in spellings}
            codes[codes < 0] = [by_value.get(_level_value(text), -1) for text in texts[codes < 0]]
        return codes[places].astype(float), list(texts[codes < 0][:10])

    def scaled(self, numbers: Floats) -> Floats:
        if self.log:
            with np.errstate(divide="ignore"):
                numbers = np.log(np.maximum(numbers + self.offset, 0.0))
        with np.errstate(over="ignore"):
            return np.clip((numbers - self.centre) / self.scale, -_FARTHEST, _FARTHEST)

    def numbers(self, scaled: Floats) -> Floats:
        """Undo `scaled`. A categorical column gives the positions of its levels."""
        if self.kind == "category":
            return scaled / LEVEL_SPACING
        plain = self.centre + self.scale * np.where(scaled == GAP, np.nan, scaled)
        return np.exp(np.clip(plain, -700, 700)) - self.offset if self.log else plain

    def decode(self, scaled: Floats) -> Any:
        """Undo `encode`: numbers, dates or level names."""
        numbers = self.numbers(scaled)
        if self.kind == "category":
            return np.array([*self.levels, "(unseen)"], dtype=object)[numbers.round().astype(int)]
        if self.kind == "date":
            return (
                np.where(np.isnan(numbers), -(2.0**63), numbers * 86_400_000)
                .round()
                .astype("datetime64[ms]")
            )
        return numbers

    def unit(self, scaled: Floats) -> Floats:
        """The length of one scaled unit in the data's units, at each of these values."""
        if not self.log:  # a probability has no unit
            return np.full(np.shape(scaled), 1.0 if self.has_classes else self.scale)
        return self.scale * np.exp(np.clip(self.centre + self.scale * filled(scaled), -700, 700))


def filled(scaled: Floats) -> Floats:
    """With the column's median in its gaps."""
    return np.where(scaled == GAP, 0.0, scaled)


def _level_value(text: str) -> float | str:
    """Equal for spellings of one value, such as 1, 1.0 and True, or Bern and BERN."""
    text = " ".join(text.casefold().split()).removesuffix(".")
    try:
        return float({"true": "1", "yes": "1", "false": "0", "no": "0"}.get(text, text))
    except ValueError:
        return text


def words_of(series: pd.Series) -> tuple[str, ...]:
    """For False and True. The reader keeps a file's own in its frame's `attrs["words"]`."""
    return tuple(series.attrs.get("words", {}).get(series.name, ()))


def in_own_words(series: pd.Series) -> pd.Series:
    """With the file's words in place of booleans."""
    if series.dtype.kind != "b" or not (words := words_of(series)):
        return series
    return series.astype(object).map(dict(zip((False, True), words, strict=True)))


def kind_of(series: pd.Series) -> Kind:
    inferred = dtypes.infer_dtype(series, skipna=True)
    if inferred in ("datetime64", "datetime", "date"):
        return "date"
    numeric = ("floating", "integer", "mixed-integer-float", "decimal", "complex", "empty")
    return "number" if inferred in numeric or form_of(series) else "category"


def to_numbers(name: Hashable, series: pd.Series, kind: Kind) -> Floats:
    if dtypes.is_complex_dtype(series):
        raise ValueError(f"Complex data not supported: column {name!r} must hold real numbers.")
    try:
        if kind == "date" and not dtypes.is_numeric_dtype(series):
            series = (pd.to_datetime(series, utc=True).dt.tz_localize(None) - _EPOCH) / _DAY
        elif form_of(series):
            series = pd.Series(days_of(series))
        numbers = series.to_numpy(dtype=np.float64, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"Column {name!r} must hold {kind}s: {error}.") from None
    if not np.isfinite(numbers).all():
        _require_complete(name, np.isnan(numbers), "missing (NaN)")
        _require_complete(name, np.isinf(numbers), "infinite")
    return numbers


def _require_complete(name: Hashable, bad: Any, what: str) -> None:
    if bad.any():
        raise ValueError(
            f"Column {name!r} has {bad.sum():,} {what} value(s), the first at position "
            f"{bad.argmax():,}. Drop or fill those rows."
        )


def describe(series: pd.Series, standardize: bool, log: bool = False) -> Column:
    name, kind, gaps = series.name, kind_of(series), bool(series.isna().any())
    if gaps and series.isna().all():
        raise ValueError(f"Column {name!r} is empty. Leave it out.")
    if log and kind != "number":
        raise ValueError(f"Column {name!r} is not numeric, so it cannot take a log scale.")
    if kind == "category":
        ordered = isinstance(series.dtype, pd.CategoricalDtype)
        present = series.dropna()
        present = pd.Series((present if ordered else present.astype(TEXT)).unique())
        levels = present.sort_values().astype(TEXT)
        if not ordered or _is_merely_sorted(series.dtype):
            levels = pd.Series(in_order(levels), dtype=TEXT)
        known = [level for level in levels.unique() if not (gaps and level == MISSING_LEVEL)]
        known += [MISSING_LEVEL] * gaps
        return Column(name, kind, levels=tuple(known), gaps=gaps, words=words_of(series))
    numbers = np.sort(to_numbers(name, series.dropna(), kind))
    if log:
        if numbers[0] <= 0:
            raise ValueError(
                f"Column {name!r} has values of 0 or less: it cannot take a log scale."
            )
        numbers = np.log(numbers)
    centre = float(numbers[len(numbers) // 2])
    scale = spread_of(numbers - centre) if standardize else 1.0
    return Column(name, kind, log, centre, scale, gaps=gaps, form=form_of(series))


def _is_merely_sorted(dtype: Any) -> bool:
    """As `astype("category")` leaves texts, which declares no order."""
    levels = dtype.categories
    return not dtype.ordered and levels.inferred_type == "string" and levels.is_monotonic_increasing


def describe_response(series: pd.Series, standardize: bool, log: bool = False) -> Column:
    """Of two levels, "yes" counts as 1; failing such a word, the later one does."""
    _require_complete(series.name, series.isna().to_numpy(), "missing (NaN)")
    column = describe(series, standardize, log)
    if column.kind != "category":
        return column
    if len(column.levels) > MOST_CLASSES:
        raise ValueError(
            f"The response {column.name!r} has {len(column.levels):,} different texts. "
            f"A numeric response is needed, or one with at most {MOST_CLASSES} classes."
        )
    if len(column.levels) > 2:
        return Column(column.name, scale=_CLASS_SCALE, levels=column.levels)
    words = [level.casefold() for level in column.levels]
    turned = words[0] in _YES or words[-1] in _NO
    levels = column.levels[::-1] if turned else column.levels
    ones = (series.astype(TEXT) == levels[-1]).astype(FLOAT)
    return replace(describe(ones, standardize), levels=levels, words=column.words)


def spread_of(ordered: Floats) -> float:
    """The standard deviation, without wild values and not far below the column's resolution."""
    trim = min(max(1, len(ordered) // 100), len(ordered) // 2)
    low, high = ordered[trim], ordered[-1 - trim]
    if high > low:
        fence = 5 * (high - low)
        ordered = ordered[slice(*np.searchsorted(ordered, [low - fence, high + fence]))]
    size = np.abs(ordered[[0, -1]]).max()
    if size == 0:
        return 1.0
    # A rare 0/1 flag has a tiny deviation, which would put its values out of each other's reach.
    return max(float(size * (ordered / size).std()), resolution(ordered) / 2.5)


def resolution(ordered: Floats) -> float:
    """The usual gap between neighbouring distinct values of a sorted column."""
    gaps = np.diff(ordered)
    gaps = gaps[gaps > 0]
    return float(np.quantile(gaps, 0.5, method="lower")) if len(gaps) else 0.0
