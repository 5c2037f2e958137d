"""The joint density of two responses at one x."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rodeo_core._base.results import Result, Summary, stretch
from rodeo_core._base.types import Floats


@dataclass(frozen=True, repr=False)
class JointDensity(Result):
    """The estimated density of two responses at one x, on a grid and in the data's units.

    Attributes
    ----------
    columns : (str, str)
        The names of the responses.
    grids : (ndarray of shape (g,), ndarray of shape (g,))
        The values of each. They span all but a few thousandths of the mass.
    pdf : ndarray of shape (g, g)
        ``pdf[i, j]`` is the density at ``grids[0][i]`` and ``grids[1][j]``.
    nearby : ndarray of shape (k, 2)
        The responses of a few hundred rows at most, picked by their weight at x.
    effective_rows : float
        The number of equally weighted rows that the estimate is worth.
    outside : bool
        Whether x lies outside the data, where the estimate is a guess.
    """

    columns: tuple[Hashable, Hashable]
    grids: tuple[Floats, Floats]
    pdf: Floats
    nearby: Floats
    effective_rows: float
    outside: bool

    def _summary(self) -> Summary:
        first, second = (f"{c} {stretch(g)}" for c, g in zip(self.columns, self.grids, strict=True))
        notes = [f"It rests on about {self.effective_rows:,.0f} row(s)."]
        notes += ["x lies outside the data, so this is a guess."] * self.outside
        return Summary(f"Joint density of {first} and {second}", None, notes)

    def to_frame(self) -> pd.DataFrame:
        """Lay the density out as a table.

        Returns
        -------
        DataFrame
            One row per grid point: `y1` and `y2` for the two responses, and `pdf`.
        """
        first, second = np.meshgrid(*self.grids, indexing="ij")
        return pd.DataFrame({"y1": first.ravel(), "y2": second.ravel(), "pdf": self.pdf.ravel()})
