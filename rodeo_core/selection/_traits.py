"""What a column is good for, judged by its own name and values. Any of them may have gaps."""

import re

import numpy as np
import pandas as pd
from scipy import stats

from rodeo_core._base.sample import MIN_ROWS
from rodeo_core.clocks import form_of
from rodeo_core.columns import FLOAT, MOST_CLASSES, TEXT, describe, filled, kind_of

_ID_NAME = re.compile(r"(^|[\W_])(id|key|index|no|nr|number|code)\.?$|[a-z](?-i:I[dD])$", re.I)
_SURE_ID_NAME = re.compile(r"(^|[\W_])id$|[a-z](?-i:I[dD])$|^(?-i:PID)$", re.I)
_TIME_NAME = re.compile(r"year|month|week|day|hour|time|age|^[tx]\d*$", re.I)
_LABEL_NAME = re.compile(
    r"(^|[\W_])(subject|patient|participant|race|ethnicity|region|site|batch|block|district|"
    r"state|country|zip|zipcode|postcode|type|category|code|id)$",
    re.I,
)
_ROW_NAMES = re.compile(r"row[._ ]?names?|unnamed: 0|\.\.\.1", re.I)
_REMARKS = re.compile(r"(^|[\W_])(comment|remark|note|bemerkung|kommentar)(s|en|e)?$", re.I)


def why_set_aside(values: pd.Series) -> str | None:
    """Why a column cannot serve as a predictor, or None if it can."""
    present = values.dropna()
    distinct = present.nunique()
    # One value among gaps is a tick box.
    if distinct < 2 and min(len(present), len(values) - len(present)) < MIN_ROWS:
        return "it is constant" if distinct else "it is empty"
    kind, name = kind_of(present), str(values.name)
    if _ROW_NAMES.fullmatch(name) and distinct == len(present):
        return "it holds the rows' names"
    if kind == "category" and _is_free_text(name, present):
        return "it holds free text"
    if kind == "category" and distinct > max(8, len(present) / 2):
        return "it looks like an identifier: most of its texts differ"
    if kind == "number" and distinct >= 8 and not form_of(present):
        return _why_numbers_identify(name, present.to_numpy(dtype=float), distinct)
    return None


def _is_free_text(name: str, present: pd.Series) -> bool:
    counts = present.iloc[:5000].astype(TEXT).value_counts()
    words = np.mean([len(text.split()) for text in counts.index])
    if _REMARKS.search(name):
        return bool(words >= 2)
    return bool(len(counts) >= 8 and words >= 5 and (counts == 1).mean() >= 1 / 3)


def _why_numbers_identify(name: str, numbers: np.ndarray, distinct: int) -> str | None:
    surely = _SURE_ID_NAME.search(name)
    if _TIME_NAME.search(name) and not surely:
        return None
    counting = (np.diff(numbers) == 1).mean()
    named = (surely or _ID_NAME.search(name)) and (numbers == numbers.round()).all()
    if distinct == len(numbers) and (counting == 1 or named):
        return "it looks like an identifier: each row has its own whole number"
    if named and surely and distinct >= 0.9 * len(numbers):
        return "it looks like an identifier: nearly each row has its own whole number"
    if named and counting >= 0.9 and distinct > 50:
        return "it looks like an identifier: it counts the rows"
    return None


def why_not_response(values: pd.Series) -> str | None:
    """Say why a column is not offered as y.

    Parameters
    ----------
    values : Series
        The column.

    Returns
    -------
    str or None
        The reason, such as "it is constant", or None if it holds numbers or a few classes.

    Examples
    --------
    >>> import pandas as pd
    >>> from rodeo_core.selection import why_not_response
    >>> why_not_response(pd.Series(pd.date_range("2024-01-01", periods=30)))
    'it holds dates'
    """
    present = values.dropna()
    distinct, kind = present.nunique(), kind_of(present)
    if distinct < 2:
        return "it is constant" if distinct else "it is empty"
    if kind == "date":
        return "it holds dates"
    if form_of(present) == "time":
        return "it holds times of day, which wrap round; set its kind to duration if they do not"
    if kind == "category" and distinct > MOST_CLASSES:
        return f"it has {distinct:,} different texts, and a response can have {MOST_CLASSES}"
    if kind == "category" and distinct > max(2, len(present) / 3):
        return f"it has {distinct:,} different texts, too many for {len(present):,} rows"
    if len(present) < MIN_ROWS:
        return f"it has only {len(present)} values"
    return None


def acts_like_labels(values: pd.Series, y: pd.Series) -> bool:
    """Whether whole numbers are named as labels are, or y jumps about from each to the next."""
    known = values.notna().to_numpy()
    if values.dtype.kind not in "iuf" or not np.isin(values[known] % 1, 0).all():
        return False
    codes, levels = pd.factorize(values[known], sort=True)
    if not 3 <= len(levels) <= len(codes) / 3:
        return False
    if _LABEL_NAME.search(str(values.name)):
        return True
    if len(levels) < 8 or y.dtype.kind not in "biuf" or _TIME_NAME.search(str(values.name)):
        return False
    ranks, counts = stats.zscore(stats.rankdata(y[known].astype(FLOAT))), np.bincount(codes)
    means = np.bincount(codes, ranks) / counts
    between = counts @ means**2  # Kruskal and Wallis's statistic
    if not (stats.chi2.sf(between, len(levels) - 1) < 1e-6 and between > 0.15 * len(codes)):
        return False
    weights = np.minimum(counts[1:], counts[:-1])
    neighbours = np.average(means[1:] * means[:-1], weights=weights)
    return bool(neighbours < (0.4 if len(levels) >= 15 else 0.2) * between / len(codes))


def is_skewed(values: pd.Series) -> bool:
    """Whether a column is positive and would be far more symmetric on a log scale."""
    if not can_take_log(values):
        return False
    numbers = values.dropna().astype(FLOAT)
    return bool(numbers.skew() > 1 and abs(np.log(numbers).skew()) < numbers.skew() / 2)


def can_take_log(values: pd.Series) -> bool:
    present = values.dropna()
    if form_of(present):
        return False
    return len(present) > 0 and kind_of(present) == "number" and bool(present.min() > 0)


def typical_row(frame: pd.DataFrame) -> int:
    """The position of a real row near the middle of every column, among those with fewest gaps."""
    distance = np.zeros(len(frame))
    for _, values in frame.dropna(axis=1, how="all").items():
        column = describe(values, standardize=True)
        if column.kind == "category":
            distance += ~values.isin([values.value_counts().idxmax()]).to_numpy(dtype=bool)
        else:
            distance += filled(column.encode(values)) ** 2
    return int(np.lexsort((distance, frame.isna().sum(axis=1).to_numpy()))[0])
