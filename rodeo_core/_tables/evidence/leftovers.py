"""The leftover test: does what the other columns leave of y follow what they leave of column j?

It is the generalised covariance measure of Shah and Peters (2020, section 3): regress y and the
column on the other columns, and test whether the two residuals are correlated. `Leftovers.of`
runs that test first, and then each of our corrections.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.stats import rankdata

from rodeo_core._base.types import Floats, Ints
from rodeo_core._tables.blocks.blocks import Blocks
from rodeo_core._tables.evidence.aliases import aliases_of
from rodeo_core._tables.evidence.partialling import Others, Partialling, Slopes
from rodeo_core._tables.evidence.scores import discounted, jointly, size_limits
from rodeo_core._tables.evidence.shapes import MOST_LEVELS, Shapes
from rodeo_core._tables.law.centred import Centred
from rodeo_core.columns import GAP, filled

# Each test's share of the false alarms.
_LINE, _CURVE, _SPREAD = 0.8, 0.07, 0.13
_PLAIN = 0.1  # on top, where y is on a log scale
_DEGREES = (3, 6, 12)
_ROWS_PER_DEGREE, _ROWS_PER_CURVED_CONTROL = 25, 25
_ROWS_PER_FINER_DEGREE = 15
_BENDS, _MAY_BEND = 2.3, 1.6  # scores
_SHIFTS = 2.5


class Leftover(NamedTuple):
    """One column's regression. Sizes are root mean squares, as least, likeliest and greatest."""

    slopes: Slopes
    others: Others
    degree: int
    baseline: Floats  # the trend without the column
    z_mean: float
    z_bend: float  # for anything but a straight line
    z_spread: float
    size: tuple[float, float, float]  # of its effect on the mean, in deviations of y
    spread: tuple[float, float, float]  # of its effect on the log of y's spread
    gain: float
    along: tuple[int, ...]  # the other columns that were not held fixed
    tolerance: float  # the share of the column that the others leave

    @property
    def z(self) -> float:
        return max(self.z_mean, self.z_spread)

    @property
    def shifts(self) -> bool:
        return self.z_mean >= min(_SHIFTS, self.z_spread)


class _Regression(NamedTuple):
    """Of the partial residual on one column's shapes, up to a degree."""

    degree: int
    others: Others
    slopes: Slopes
    z: Floats  # a normal score per shape, the straight line first


class Leftovers:
    def __init__(self, centred: Centred, blocks: Blocks | None = None) -> None:
        """`blocks` are the trend's own, unless others are given."""
        self.blocks = blocks = centred.blocks if blocks is None else blocks
        self.centred, self.family = centred, centred.family
        sample, features = centred.sample, centred.trend.features
        self.x = sample.rows[:, :-1]
        self.shapes = [
            Shapes(column, [f for f in features if f.owner == j], self.x[:, j], j == blocks.owner)
            for j, column in enumerate(sample.columns[:-1])
        ]
        self.aliases = aliases_of(sample)
        self._trend = centred.trend.out_of_fold
        self.y = self._trend + self.family.winsorized(sample.rows[:, -1] - self._trend)
        self.unit = max(float(self.y.std()), 1e-9)
        self._table = self._partialling(blocks)
        # Shrinkage. Where lines say it all, the trend would only add its own noise.
        left, offered = map(self._table.without([]).left_of, (self.y, self._trend))
        self._trust = float(np.clip(1.25 * left @ offered / (offered @ offered + 1e-12), 0, 1))

    def _partialling(self, blocks: Blocks) -> Partialling:
        n, numbers = len(self.y), sum(not shapes.is_category for shapes in self.shapes)
        degree = _DEGREES[0] if 2 * numbers * _ROWS_PER_CURVED_CONTROL <= n else 1
        controls = {
            j: shapes(self.x[:, j], degree)
            for j, shapes in enumerate(self.shapes)
            if j != self.blocks.owner and not self._has_many_levels(j)
        }
        owners = np.repeat(list(controls), [part.shape[1] for part in controls.values()])
        design = np.hstack([np.empty((n, 0)), *controls.values()])
        places = filled(self.x[:, list(blocks.coordinates)]) if blocks.coordinates else None
        return Partialling(design, owners.astype(np.int64), blocks, self.y - self._trend, places)

    @cached_property
    def _row_by_row(self) -> Partialling:
        """For the column that names the groups, which nothing is left of within them."""
        return self._partialling(Blocks(np.arange(len(self.y))))

    def _has_many_levels(self, j: int) -> bool:
        return self.shapes[j].is_category and self.shapes[j].count > MOST_LEVELS

    def others(self, columns: Sequence[int]) -> Others:
        names_groups = self.blocks.owner == columns[0]
        return (self._row_by_row if names_groups else self._table).without(columns)

    def moving_with(self, j: int) -> tuple[int, ...]:
        """The redundant columns that are not held in j's test. They themselves add nothing."""
        return () if j in self.aliases.redundant else self.aliases.along.get(j, ())

    def usual(self, j: int) -> float:
        if self.shapes[j].is_category:
            return float(self.shapes[j].levels[0])
        return float(np.quantile(filled(self.x[:, j]), 0.5, method="lower"))

    def of(self, j: int, along: Sequence[int] = (), forecasts: Floats | None = None) -> Leftover:
        """The columns `along` are not held fixed. `forecasts` (n, k) of j join the controls."""
        shapes, values = self.shapes[j], self.x[:, j]

        # The textbook test. The trend without the column is the regression of y on the others.
        baseline, regress = self._regressions(j, along, forecasts)
        first = regress(min(_DEGREES[0], max(2, len(values) // _ROWS_PER_DEGREE)))

        # Curves. A covariance is blind to a U, so a few polynomials share the false alarms.
        z_mean, z_bend = _line_or_curve(first, shapes)

        # Both scales. A log scale is a guess, and must not hide what is plain on y's own.
        if self.centred.sample.columns[-1].log:
            z_mean = max(z_mean, self._on_the_plain_scale(j, first, baseline))

        # Sieve. A curve that is too stiff biases the effect, which no interval would show.
        fitted = _refined(first, regress, shapes, len(values)) if z_bend > _MAY_BEND else first

        # Analysis of variance. Groups and patches have too many levels for a shape each.
        blocks = self.blocks
        if j == blocks.owner:
            z_mean = self._between_levels(values, fitted.slopes.left)[0]
        elif j in (blocks.coordinates or ()):
            z_mean = max(z_mean, self._between_levels(blocks.of_row, self.y - self._trend)[0])

        # Klotz's test of scale. A column may change the spread, and leave the mean alone.
        z_spread, spread = self._spread(first, shapes, values, fitted.slopes, baseline)

        size = self._size(j, fitted.slopes, shapes(values, fitted.degree))
        return Leftover(
            fitted.slopes,
            fitted.others,
            fitted.degree,
            baseline,
            z_mean,
            z_bend,
            z_spread,
            size,
            spread,
            self._gain(j, fitted, size[1], spread[1]),
            tuple(along),
            self._tolerance(j, fitted),
        )

    def _regressions(
        self, j: int, along: Sequence[int], forecasts: Floats | None
    ) -> tuple[Floats, Callable[[int], _Regression]]:
        """The trend without column j, and the test's regression for a curve of any degree.

        The trend is not fitted again: it is read with j at its usual value, or at its forecast.
        """
        shapes, values, plain = self.shapes[j], self.x[:, j], self.others([j, *along])
        guesses: dict[int, Floats | float] = {k: self.usual(k) for k in (j, *along)}
        if forecasts is not None and not shapes.is_category:
            guesses[j] = forecasts[:, -1] if (values == GAP).any() else forecasts[:, 0]
        baseline, guess = self.centred.trend_with(guesses), guesses[j]
        partial_residual = self.y - self._trust * baseline
        variances = self.family.null_variances(self.y, baseline)

        def regress(degree: int) -> _Regression:
            # The baseline holds the column's effect at its forecast, so that is controlled too.
            controls = [shapes(guess, degree)] if isinstance(guess, np.ndarray) else []
            controls += [] if forecasts is None else [forecasts, forecasts**2, forecasts**3]
            others = plain.and_also(np.hstack(controls)) if controls else plain
            slopes = Slopes(others, shapes(values, degree), partial_residual)
            return _Regression(degree, others, slopes, slopes.z(variances))

        return baseline, regress

    def _on_the_plain_scale(self, j: int, first: _Regression, baseline: Floats) -> float:
        column = self.centred.sample.columns[-1]
        y, usual = column.numbers(self.y), column.numbers(baseline)
        others = first.others.and_also(usual[:, None])
        errors = self.family.winsorized(y - usual)
        slopes = Slopes(others, self.shapes[j].curves(self.x[:, j], 1), errors)
        return discounted(jointly(slopes.z()[slopes.testable]), _PLAIN)

    def _gain(self, j: int, fitted: _Regression, size: float, spread: float) -> float:
        """The log score per row that the column adds, if errors are normal."""
        slopes, full = fitted.slopes, fitted.others.left_of(self.y - self._trend)
        with_it = min(slopes.residuals @ slopes.residuals, full @ full) + 1e-9
        gain = np.log((slopes.left @ slopes.left + 1e-9) / with_it) / 2 + spread**2
        if self._has_many_levels(j):  # of which the regression has only the commonest
            share = min((size * self.unit) ** 2 / (slopes.left.var() + 1e-12), 0.99)
            gain = max(gain, -np.log1p(-share) / 2)
        return float(gain)

    def _tolerance(self, j: int, fitted: _Regression) -> float:
        """One less the adjusted R² of the column on the others."""
        line, n = self.shapes[j].curves(self.x[:, j], 1), len(self.y)
        whole = fitted.others.table.whiten(line - line.mean(axis=0))
        left = fitted.slopes.shapes_left[:, : line.shape[1]]
        share = (left**2).sum() / ((whole**2).sum() + 1e-12)
        return float(share * n / max(n - fitted.others.cost, 1))

    def _size(self, j: int, slopes: Slopes, shapes: Floats) -> tuple[float, float, float]:
        if self._has_many_levels(j):
            return self._between_levels(self.x[:, j], slopes.left)[1]
        return _root_mean_square(slopes, shapes, self.unit)

    def _between_levels(
        self, values: Floats | Ints, left: Floats
    ) -> tuple[float, tuple[float, float, float]]:
        """The analysis of variance, which takes any number of levels."""
        codes = np.unique(values, return_inverse=True)[1]
        n, levels, left = len(codes), int(codes.max()) + 1, left - left.mean()
        between = float(np.bincount(codes, left) ** 2 @ (1 / np.bincount(codes)))
        within = max(left @ left - between, 1e-12) / (n - levels) if n > levels else left.var()
        tail = special.fdtrc(levels - 1, max(n - levels, 1), between / (levels - 1) / within)
        scale = n * self.unit**2
        sizes = size_limits(between / scale, np.full(levels - 1, within / scale))
        return max(-float(special.ndtri(max(tail, 1e-300))), 0.0), sizes

    def _spread(
        self,
        first: _Regression,
        shapes: Shapes,
        values: Floats,
        mean: Slopes,
        baseline: Floats,
    ) -> tuple[float, tuple[float, float, float]]:
        """The same regression for Klotz's scores, the squared normal scores of the residuals."""
        if not self.family.has_own_spread:
            return 0.0, (0.0, 0.0, 0.0)
        sizes = np.abs(mean.residuals - np.median(mean.residuals)).round(9)
        scores = special.ndtri(0.5 + rankdata(sizes) / (2 * len(sizes) + 2)) ** 2
        others = first.others.and_also(np.column_stack([baseline, baseline**2]))
        design = shapes(values, min(first.degree, 2))
        slopes = Slopes(others, design, scores)
        z = slopes.z(np.ones(len(values)))
        tests = [
            discounted(jointly(z[slopes.testable]), _SPREAD / (1 if shapes.is_category else 4))
        ]
        tests += [] if shapes.is_category else [discounted(jointly(z[:1]), 0.75 * _SPREAD)]
        # How far the scores move when the spread grows by a factor e.
        ordered, ranked = np.sort(sizes), np.sort(scores)
        wider, narrower = (np.interp(ordered * k, ordered, ranked).mean() for k in (1.2, 1 / 1.2))
        response = max((wider - narrower) / (2 * np.log(1.2)), 0.2)
        if not shapes.is_category and jointly(z[1:]) < _BENDS:
            design = design[:, :1]
            slopes = Slopes(others, design, scores)
        return max(tests), _root_mean_square(slopes, design, response)


def _line_or_curve(fitted: _Regression, shapes: Shapes) -> tuple[float, float]:
    """The score for any effect on the mean, by weighted Bonferroni; and that for a bend."""
    z, testable = fitted.z, fitted.slopes.testable
    z_bend = 0.0 if shapes.is_category else jointly(z[1:][testable[1:]])
    if shapes.is_category or len(z) == 1:
        return discounted(jointly(z[testable]), _LINE + _CURVE), z_bend
    return max(discounted(jointly(z[:1]), _LINE), discounted(z_bend, _CURVE)), z_bend


def _refined(
    first: _Regression, regress: Callable[[int], _Regression], shapes: Shapes, n: int
) -> _Regression:
    """The next of the `_DEGREES`, and then finer while the added shapes show something."""
    fitted, most = first, min(shapes.count - 1, n // _ROWS_PER_FINER_DEGREE)
    for degree in _DEGREES[1:]:
        if (degree := min(degree, most)) <= fitted.degree:
            break
        tried = regress(degree)
        if fitted is not first and jointly(tried.z[fitted.degree : degree]) < _MAY_BEND:
            break
        fitted = tried
    return fitted


def _root_mean_square(slopes: Slopes, shapes: Floats, unit: float) -> tuple[float, float, float]:
    """Of the fitted effect over the rows."""
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(shapes.T)))
    root = axes * np.sqrt(variances.clip(0)) / unit
    spreads = np.linalg.eigvalsh(root.T @ slopes.covariance() @ root).clip(0)
    return size_limits(float(((slopes.weights @ root) ** 2).sum()), spreads)
