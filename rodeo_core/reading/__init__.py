"""Reading tables from files."""

import io
from dataclasses import dataclass
from pathlib import Path

import pandas as pd


@dataclass(frozen=True)
class Table:
    frame: pd.DataFrame
    notes: list[str]


def read_table(source: str | Path | bytes, name: str | None = None) -> Table:
    """Read a comma-separated file from a path or from its bytes."""
    try:
        frame = pd.read_csv(io.BytesIO(source) if isinstance(source, bytes) else source)
    except (ValueError, OSError) as error:
        raise ValueError(f"Cannot read {name or 'the file'} as CSV: {error}") from None
    return Table(frame, [])
