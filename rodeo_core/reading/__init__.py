"""Reading tables from files, as people really save them."""

from ._limits import MAX_BYTES, MAX_ROWS
from ._options import KINDS
from ._read import read_table
from ._table import Table, TableError

__all__ = ["KINDS", "MAX_BYTES", "MAX_ROWS", "Table", "TableError", "read_table"]
