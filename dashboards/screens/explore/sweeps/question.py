"""What Tuning and Map both need to know of a fit and a point."""

from collections.abc import Collection
from typing import Any

import numpy as np

from dashboards.session.fits import Fit
from dashboards.session.values import value_text
from dashboards.views.walk.readings import reads_columns


def relevant_predictors(fit: Fit) -> Any:
    """A mask, or None if there is no predictor, or no model to hold its ending against."""
    is_judged = fit.dataset.truth is not None and reads_columns(fit) and fit.dataset.X.shape[1]
    return np.isin(fit.dataset.X.columns, fit.relevant) if is_judged else None


def point_key(point: dict[str, Any], but: Collection[str] = ()) -> tuple[str, ...]:
    """For the cache, where a missing value must equal itself."""
    return tuple(value_text(value) for name, value in point.items() if name not in but)
