"""Simulated tables on which tests of relevance go wrong, each with its known answer."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.signal import lfilter


class Case(NamedTuple):
    X: pd.DataFrame
    y: Any
    relevant: int  # how many of the first columns matter; the others do not
    groups: Any = None


class Draws:
    """One method per model. Relevant columns come first."""

    def __init__(self, seed: int) -> None:
        self.rng = np.random.default_rng(seed)

    def _normal(self, *shape: int) -> Any:
        return self.rng.normal(size=shape)

    def _table(self, *columns: Any, noise: int = 0) -> pd.DataFrame:
        named = {f"x{j + 1}": values for j, values in enumerate(columns)}
        n = len(columns[0])
        return pd.DataFrame(named | {f"noise{j + 1}": self._normal(n) for j in range(noise)})

    def _letters(self, codes: Any) -> Any:
        return np.array([f"level {code}" for code in codes])

    def _plain(self, n: int, d: int, slopes: list[float], noise: float = 1.0) -> Case:
        x = self._normal(d, n)
        return Case(
            self._table(*x), slopes @ x[: len(slopes)] + noise * self._normal(n), len(slopes)
        )

    def _chain(self, rho: float, first: list[int]) -> Any:
        """Ten columns, each correlated with the one before it. Those named come first."""
        x = self._normal(10, 2000)
        for j in range(1, 10):
            x[j] = rho * x[j - 1] + (1 - rho**2) ** 0.5 * x[j]
        return x[[*first, *(j for j in range(10) if j not in first)]]

    def nothing_matters(self) -> Case:
        return self._plain(1000, 10, [])

    def one_weak_effect(self) -> Case:
        return self._plain(1000, 10, [0.2])

    def weak_effects_beside_a_strong_one(self) -> Case:
        return self._plain(1000, 10, [1, 0.2, 0.2])

    def a_minor_effect_beside_a_dominant_one(self) -> Case:
        return self._plain(2000, 10, [5, 0.25], 0.5)

    def eight_equal_effects(self) -> Case:
        return self._plain(1000, 16, [1] * 8)

    def few_rows(self) -> Case:
        return self._plain(200, 10, [1, 0.7, 0.5])

    def sixty_columns(self) -> Case:
        x = self._normal(60, 500)
        return Case(self._table(*x), x[0] + 1.5 * np.abs(x[1]) + self._normal(500) / 2, 2)

    def friedman(self, n: int = 1000, d: int = 10) -> Case:
        a, b, c, e, f, *_ = x = self.rng.random((d, n))
        mean = 10 * np.sin(np.pi * a * b) + 20 * (c - 0.5) ** 2 + 10 * e + 5 * f
        return Case(self._table(*x), mean + self._normal(n), 5)

    def correlated_neighbours(self) -> Case:
        x = self._chain(0.9, [2, 7])
        return Case(self._table(*x), x[0] + x[1] + self._normal(2000) / 2, 2)

    def nearly_equal_neighbours(self) -> Case:
        x = self._chain(0.97, [4])
        return Case(self._table(*x), x[0] + np.sin(x[0]) + 0.3 * self._normal(2000), 1)

    def spread_only(self) -> Case:
        x = self._normal(10, 1000)
        return Case(self._table(*x), self._normal(1000) * np.exp(0.3 * x[0]), 1)

    def shape_only(self) -> Case:
        x, e = self._normal(10, 2000), self._normal(2, 2000)
        return Case(
            self._table(*x), np.where(x[0] < 0, e[0], 0.95 * np.sign(e[1]) + 0.31 * e[0]), 1
        )

    def parity(self) -> Case:
        x = self._normal(10, 1000)
        return Case(self._table(*x), np.sign(x[0]) * np.sign(x[1]) + self._normal(1000) / 2, 2)

    def an_effect_in_few_rows(self) -> Case:
        x = self._normal(10, 3000)
        return Case(self._table(*x), x[0] + np.where(x[1] > 1.75, 3, 0) + self._normal(3000) / 2, 2)

    def unrelated_time_series(self) -> Case:
        y, *x = lfilter([1], [1, -0.98], self._normal(9, 2000))
        return Case(self._table(*x), y, 0)

    def sites_where_nothing_matters(self) -> Case:
        y, *x = self._normal(9, 60).repeat(30, axis=1)
        return Case(self._table(*x), y + self._normal(1800) / 2, 0)

    def curved_copies(self) -> Case:
        a, e = self._normal(1500), self._normal(6, 1500)
        copies = a**2 + 0.3 * e[0], np.sin(2 * a) + 0.2 * e[1], np.abs(a) + 0.2 * e[2]
        more = np.exp(a / 2 + 0.15 * e[3]), np.tanh(2 * a) + 0.2 * e[4]
        return Case(self._table(a, *copies, *more, noise=3), a + a**2 / 2 + 0.5 * e[5], 1)

    def a_copy_of_the_mean(self) -> Case:
        a, b, e = self._normal(1500), self._normal(1500), self._normal(3, 1500)
        X = self._table(a, b, a * b + 0.5 * e[0], a + b + 0.5 * e[1], noise=4)
        return Case(X, a * b + a + b + 0.5 * e[2], 2)

    def a_ratio_and_a_maximum(self) -> Case:
        (a, b), e = np.exp(0.4 * self._normal(2, 1500)), self._normal(3, 1500)
        ratio, larger = a / b**2 * np.exp(0.15 * e[0]), np.maximum(a, b) + 0.15 * e[1]
        y = np.tanh(a / b**2 - 1) + np.maximum(a, b) + 0.3 * e[2]
        return Case(self._table(a, b, ratio, larger, noise=4), y, 2)

    def a_common_factor(self) -> Case:
        x = 0.85 * self._normal(1500) + 0.53 * self._normal(12, 1500)
        return Case(self._table(*x), x[0] + np.tanh(x[1]) + 0.5 * x[2] + self._normal(1500), 3)

    def a_common_scale(self) -> Case:
        x = np.exp(0.6 * self._normal(1500)) * self._normal(8, 1500)
        return Case(self._table(*x), np.log1p(np.abs(x[0])) + 0.3 * self._normal(1500), 1)

    def heavy_tailed_noise(self) -> Case:
        x = self._normal(10, 1000)
        return Case(self._table(*x), x[0] + np.abs(x[1]) + self.rng.standard_t(1.5, 1000), 2)

    def heavy_tailed_predictors(self) -> Case:
        x = self.rng.standard_t(2, (8, 1000))
        x[2] = x[0] + self.rng.standard_t(2, 1000)
        return Case(self._table(*x), np.arcsinh(x[0]) + 0.3 * x[1] + self._normal(1000), 2)

    def a_skewed_response(self) -> Case:
        x = self._normal(10, 800)
        x[3] = 0.8 * x[0] + 0.6 * x[3]
        return Case(
            self._table(*x), np.exp(1.5 * x[0] + 0.5 * x[1] + 0.3 * x[2] + self._normal(800)), 3
        )

    def categories(self) -> Case:
        n, a = 1200, self._normal(1200)
        kind, other = self.rng.integers(0, 5, (2, n))
        echo = np.where(self.rng.random(n) < 0.7, kind, other)
        binned = np.digitize(a + 0.3 * self._normal(n), [-1, 0, 1])
        idle = [self._letters(self.rng.integers(0, levels, n)) for levels in (2, 12, 150)]
        columns = self._letters(kind), a, self._letters(echo), self._letters(binned), *idle
        y = np.array([0, 1, -1, 0.5, 0])[kind] + a * (1 + (kind == 4)) + self._normal(n)
        return Case(self._table(*columns, kind + self._normal(n)), y, 2)

    def many_levels(self) -> Case:
        place, a = self.rng.integers(0, 300, 1500), self._normal(1500)
        idle = self._letters(self.rng.integers(0, 300, 1500))
        X = self._table(self._letters(place), a, idle, self._letters(place % 6), noise=4)
        return Case(X, self._normal(300)[place] + 0.4 * a + self._normal(1500), 2)

    def flags_and_counts(self) -> Case:
        a = self._normal(1500)
        count, flag = self.rng.poisson(np.exp(a / 2)), self.rng.random(1500) < 0.05
        echoes = (
            a + self._normal(1500) > 0,
            self.rng.poisson(1 + count),
            np.round(a + self._normal(1500)),
        )
        X = self._table(a, count, flag, *echoes, noise=3)
        return Case(X, self.rng.poisson(np.exp(0.4 * a + 0.15 * np.minimum(count, 5) + flag)), 3)

    def _sites(self, sites: int, visits: int) -> tuple[pd.DataFrame, Any, Any]:
        site = np.repeat(np.arange(sites), visits)
        of_site, dose = self._normal(7, sites)[:, site], self._normal(len(site))
        y = 0.4 * dose + of_site[0] + 0.7 * of_site[6] + 0.5 * self._normal(len(site))
        return self._table(dose, *of_site[:6], noise=2), y, site

    def shuffled_groups_stated(self) -> Case:
        (X, y, site), order = self._sites(80, 15), self.rng.permutation(1200)
        return Case(X.iloc[order], y[order], 2, site[order])

    def shuffled_groups_unstated(self) -> Case:
        return self.shuffled_groups_stated()._replace(groups=None)

    def sites_in_file_order(self) -> Case:
        X, y, _ = self._sites(80, 15)
        return Case(X.round(1), y, 2)

    def duplicated_rows(self) -> Case:
        x, rows = self._normal(10, 400), self.rng.integers(0, 400, 1500)
        y = x[0] + 0.5 * x[1] + self._normal(400)
        return Case(self._table(*x).iloc[rows], y[rows], 2)

    def a_real_effect_in_time_series(self) -> Case:
        x = lfilter([0.44], [1, -0.9], self._normal(9, 2000))
        return Case(self._table(*x[:8]), x[0] + 0.6 * x[1] + x[8], 2)

    def a_faint_slow_drift(self) -> Case:
        x = lfilter([0.14], [1, -0.99], self._normal(9, 2000)) + 0.5 * self._normal(9, 2000)
        return Case(self._table(*x[:8]), x[0] + 0.5 * x[8] + self._normal(2000), 1)

    def a_file_sorted_by_y(self) -> Case:
        x = self._normal(10, 600)
        y = np.sin(2 * x[0]) + 0.25 * x[1] + 0.7 * self._normal(600)
        return Case(self._table(*x).iloc[np.argsort(y)], np.sort(y), 2)

    def _maps(self, places: Any, reach: float, count: int) -> Any:
        """Smooth random fields of variance 1, as sums of waves."""
        phases = self._normal(count, 200, 2) @ places / reach
        return np.cos(phases + self.rng.uniform(0, 2 * np.pi, (count, 200, 1))).sum(axis=1) / 10

    def unrelated_smooth_maps(self) -> Case:
        places = self.rng.random((2, 1000))
        rain, *others = self._maps(places, 0.15, 6)
        y = rain + self._maps(places, 0.08, 1)[0] + 0.3 * self._normal(1000)
        X = self._table(rain, *places, *others).rename(columns={"x2": "lat", "x3": "lon"})
        return Case(X, y, 3)

    def a_map_with_unnamed_coordinates(self) -> Case:
        X, y, *_ = self.unrelated_smooth_maps()
        return Case(X.rename(columns={"lat": "x2", "lon": "x3"}), y, 3)

    def amounts_that_are_mostly_zero(self) -> Case:
        """A row has at most one of four amounts, and each sum has an effect of its own."""
        kind, step = self.rng.choice(5, 2000, p=[0.6, *[0.1] * 4]), self.rng.integers(0, 20, 2000)
        amounts = [(kind == k) * self.rng.integers(200, 20_000, 20)[step] for k in range(1, 5)]
        own = np.isin(kind, [1, 2]) * self._normal(5, 20)[kind, step]
        married, age = self.rng.integers(0, 2, 2000), self._normal(2000)
        X = self._table(self._letters(married), age, *amounts, noise=3)
        return Case(X, 1.5 * own + married + 0.5 * age + self._normal(2000), 4)

    def a_response_that_is_mostly_zero(self) -> Case:
        x = self._normal(8, 1500)
        x[2] = 0.7 * x[0] + 0.7 * x[2]
        y = (x[0] + self._normal(1500) > 1) * np.exp(0.6 * x[1] + 0.7 * self._normal(1500))
        return Case(self._table(*x), y, 2)


def cases(seed: int) -> Iterator[tuple[str, Case]]:
    draws = Draws(seed)
    for name in [name for name in vars(Draws) if not name.startswith("_")]:
        draw: Callable[[], Case] = getattr(draws, name)
        yield name.replace("_", " "), draw()
