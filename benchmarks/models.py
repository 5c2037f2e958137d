"""Tables with known relevant columns, and the real ones."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from rodeo_core import examples, read_table

SAMPLES = Path(__file__).parents[1] / "assets" / "samples"
RESPONSES = {"concrete": "compressive_strength", "diamonds": "price", "ccpp": "power"}
MODELS = (
    "b", "c", "correlated", "spread", "bimodal",
    "friedman", "independent", "interaction", "heavy tails", "mixed types",
)  # fmt: skip


def draw(name: str, n: int, d1: int, seed: int) -> tuple[pd.DataFrame, pd.Series, list[str]]:
    """X, y and the names of the relevant columns."""
    names = [f"x{j + 1}" for j in range(d1)]
    if name in examples.NAMES:
        model = examples.get(name, d1)
        x, y = model.sample(n, seed)
        return pd.DataFrame(x, columns=names), pd.Series(y[:, 0], name="y"), model.relevant
    rng = np.random.default_rng(seed)
    X, noise = pd.DataFrame(rng.normal(size=(n, d1)), columns=names), rng.normal(size=n)
    if name == "friedman":
        X[:] = rng.random((n, d1))
        y = 10 * np.sin(np.pi * X.x1 * X.x2) + 20 * (X.x3 - 0.5) ** 2 + 10 * X.x4 + 5 * X.x5 + noise
        count = 5
    elif name == "independent":
        X, y, count = np.exp(X), noise, 0
    elif name == "interaction":
        y, count = X.x1 * X.x2 + 0.5 * noise, 2
    elif name == "heavy tails":
        y, count = X.x1 + np.abs(X.x2) + 0.5 * rng.standard_t(2, n), 2
    else:  # a category, a count and a measurement act; decoys of each type do not
        for column in ("x1", "x4"):
            X[column] = rng.choice(list("pqrst"), n)
        for column in ("x2", "x5"):
            X[column] = rng.poisson(1.5, n)
        X["x6"] = rng.random(n) < 0.1
        y, count = X.x1.isin(["p", "q"]) * 1.5 + 0.7 * X.x2 + X.x3 + 0.6 * noise, 3
    return X, pd.Series(y, name="y"), names[:count]


def real_tables(extra: list[str]) -> Iterator[tuple[str, pd.DataFrame, pd.Series]]:
    """The bundled samples, replaced or joined by the files in `extra`; each with 4 noise columns.

    An extra file's response is its last column, unless it is one of `RESPONSES`.
    """
    for name, path in {
        p.stem: p for p in [*sorted(SAMPLES.glob("*.csv")), *map(Path, extra)]
    }.items():
        frame = read_table(path).frame
        y = frame.pop(RESPONSES.get(name, frame.columns[-1]))
        rng = np.random.default_rng(0)
        frame["noise normal"] = rng.normal(size=len(frame))
        frame["noise uniform"] = rng.random(len(frame))
        frame["noise skewed"] = rng.lognormal(size=len(frame))
        frame["noise shuffled"] = rng.permutation(frame.iloc[:, 0])
        yield name, frame, y
