"""From a table as it was read to an X and a Y that an estimator accepts."""

from ._select import MAX_COLUMNS, USUAL_MAX_ROWS, Selection, select
from ._traits import can_take_log, is_skewed, typical_row, why_not_response, why_set_aside

__all__ = [
    "MAX_COLUMNS",
    "USUAL_MAX_ROWS",
    "Selection",
    "can_take_log",
    "is_skewed",
    "select",
    "typical_row",
    "why_not_response",
    "why_set_aside",
]
