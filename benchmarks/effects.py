"""Power beside least squares, and how often intervals, "negligible" and interactions are right."""

import argparse
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special, stats

from rodeo_core import PooledRodeo, effects, interactions


class Table(NamedTuple):
    X: pd.DataFrame
    y: Any
    mean: Callable[[pd.DataFrame], Any]  # the truth
    groups: Any = None


def _normal(rng: np.random.Generator, n: int, d: int, rho: float = 0.0) -> pd.DataFrame:
    links = np.linalg.cholesky(rho ** np.abs(np.subtract.outer(range(d), range(d))))
    return pd.DataFrame(rng.normal(size=(n, d)) @ links.T, columns=[*"abcdefgh"[:d]])


def _noisy(rng: np.random.Generator, X: pd.DataFrame, mean: Callable[..., Any]) -> Table:
    return Table(X, mean(X) + rng.normal(size=len(X)), mean)


def linear(rng: np.random.Generator, n: int, rho: float = 0.0) -> Table:
    return _noisy(rng, _normal(rng, n, 8, rho), lambda X: X.a + 0.5 * X.c - 0.25 * X.e + 0.15 * X.g)


def correlated(rng: np.random.Generator, n: int) -> Table:
    return linear(rng, n, 0.8)


def curved(rng: np.random.Generator, n: int) -> Table:
    def mean(X: pd.DataFrame) -> Any:
        return np.sin(2 * X.a) + 0.5 * X.b**2 + np.tanh(2 * X.c) + 0.3 * np.abs(X.d)

    return _noisy(rng, _normal(rng, n, 8, 0.3), mean)


def categorical(rng: np.random.Generator, n: int) -> Table:
    counts = {"b": 2, "c": 3, "d": 5, "e": 2, "f": 4, "g": 8}
    X = _normal(rng, n, 8).assign(
        **{c: rng.choice([*"pqrstuvw"[:k]], n) for c, k in counts.items()}
    )
    return _noisy(rng, X, lambda X: X.a + 0.5 * (X.b == "p") + (X.c == "q") - 0.7 * (X.d > "r"))


def yes_or_no(rng: np.random.Generator, n: int) -> Table:
    def mean(X: pd.DataFrame) -> Any:
        return special.expit(X.a - 0.6 * X.c + 0.3 * X.e - 0.5)

    X = _normal(rng, n, 8, 0.3)
    return Table(X, (rng.random(n) < mean(X)).astype(int), mean)


def grouped(rng: np.random.Generator, n: int) -> Table:
    site, X = np.arange(n) % (n // 6), _normal(rng, n, 8)
    X[[*"efgh"]] = _normal(rng, n // 6, 4).to_numpy()[site]
    table = _noisy(rng, X, lambda X: 0.6 * X.a + 0.2 * X.b + X.e)
    return table._replace(y=table.y + rng.normal(size=n // 6)[site], groups=site)


def _least_squares(table: Table) -> tuple[Any, Any, int]:
    design = np.column_stack([table.X, np.ones(len(table.y))])
    slopes, squares = np.linalg.lstsq(design, table.y)[:2]
    freedom = len(design) - design.shape[1]
    errors = np.sqrt(np.diag(np.linalg.inv(design.T @ design)) * squares[0] / freedom)
    return slopes[:-1], errors[:-1], freedom


def power(n: int, tables: int, rng: np.random.Generator) -> None:
    """Half of eight columns have t = 4. Every other table has neighbours correlated at 0.5."""
    ours, theirs = [], []
    for k in range(tables):
        X = _normal(rng, n, 8, 0.5 * (k % 2))
        design = np.column_stack([X, np.ones(n)])
        slopes = 4 * np.sqrt(np.diag(np.linalg.inv(design.T @ design)))[:-1] * (np.arange(8) % 2)
        table = Table(X, X @ slopes + rng.normal(size=n), np.zeros_like)
        found = PooledRodeo().fit(X, table.y).relevance_map(n_points=1)
        ours.append(found.table["verdict"][X.columns] == "relevant")
        fitted, errors, freedom = _least_squares(table)
        theirs.append(2 * stats.t.sf(np.abs(fitted / errors), freedom) < stats.norm.sf(found.cut))
    found_by_us, found_by_them = (np.mean(np.array(calls)[:, 1::2]) for calls in (ours, theirs))
    print(
        f"| {n} | {found_by_us:.0%} | {found_by_them:.0%} | {found_by_us / found_by_them:.2f} "
        f"| {np.array(ours)[:, ::2].sum()} of {4 * tables} |",
        flush=True,
    )


def _checked(table: Table, against_least_squares: bool) -> pd.DataFrame:
    X, model = table.X, PooledRodeo().fit(table.X, table.y, table.groups)
    found = effects(model).join(model.relevance_map(n_points=1).table["negligible"])
    for name, row in found.iterrows():
        start, end = (table.mean(X.assign(**{name: row[side]})) for side in ("from", "to"))
        curve = [table.mean(X.assign(**{name: value})).mean() for value in X[name][:100]]
        found.loc[name, ["truth", "share"]] = np.mean(end - start), np.var(curve) / np.var(table.y)
    found["covers"] = (found["change_low"] <= found["truth"]) & (
        found["truth"] <= found["change_high"]
    )
    if against_least_squares:
        _, errors, freedom = _least_squares(table)
        theirs = 2 * stats.t.isf(0.025, freedom) * errors * (found["to"] - found["from"])
        found["width"] = (found["change_high"] - found["change_low"]) / theirs.astype(float)
    return found.assign(pairs=len(interactions(model)) > 0)


def intervals(draw: Callable[..., Table], tables: int, rng: np.random.Generator) -> None:
    sizes = np.resize([120, 120, 250, 250, 1000], tables)
    rows = pd.concat(_checked(draw(rng, n), draw in (linear, correlated)) for n in sizes)
    acts, large, small = rows["share"] > 1e-12, rows["share"] > 0.01, rows["negligible"]
    width = f"{rows['width'].mean():.2f}" if "width" in rows else ""
    print(
        f"| {draw.__name__.replace('_', ' ')} | {rows['covers'][acts].mean():.1%} "
        f"| {rows['covers'][~acts].mean():.1%} | {width} "
        f"| {small[large].sum()} of {large.sum()} | {small[~acts].mean():.0%} "
        f"| {rows['pairs'].sum() // 8} of {tables} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=60)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(options.seed)
    print("| Rows | Found at t = 4 | By least squares | Ratio | False alarms |")
    for n in (30, 60, 120, 300):
        power(n, options.tables, rng)
    print("| Model | Covered | If idle | Width | Wrongly negligible | Rightly | Interactions |")
    for draw in (linear, correlated, curved, categorical, yes_or_no, grouped):
        intervals(draw, options.tables, rng)


if __name__ == "__main__":
    main()
