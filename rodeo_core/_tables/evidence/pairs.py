"""Interactions: does one column's effect depend on another? Tested as products of leftovers."""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from scipy import special

from rodeo_core._base.types import Floats, Mask
from rodeo_core._tables.evidence.effects import Scale
from rodeo_core._tables.evidence.leftovers import Leftovers
from rodeo_core._tables.evidence.partialling import Slopes
from rodeo_core._tables.evidence.scores import discounted, jointly
from rodeo_core._tables.evidence.trials import Tested
from rodeo_core._tables.evidence.wording import with_range
from rodeo_core.columns import filled
from rodeo_core.progress import in_portions

_FALSE_ALARMS = 0.0125  # the chance of any, in an additive table
_MOST_COLUMNS, _FEW_VALUES, _FEWEST_ROWS = 8, 6, 4


class Pair(NamedTuple):
    first: int  # whose effect differs
    second: int
    z: float
    phrase: str


class _Contrast(NamedTuple):
    """One way to set a column's rows against each other."""

    values: Floats
    upper: Mask
    sides: tuple[str, str]  # the other rows and the `upper` ones, in words
    is_step: bool


def confirmed_pairs(table: Leftovers, found: Tested) -> list[Pair]:
    """Among the best columns. At least one of a pair must be relevant."""
    varied = [j for j, shapes in enumerate(table.shapes) if shapes.count > 1]
    ranked = sorted(varied, key=lambda j: (j not in found.relevant, -found.evidence[j].gain))
    best = [j for j in ranked if j != table.centred.blocks.owner][:_MOST_COLUMNS]
    pairs = [(j, k) for j, k in combinations(best, 2) if j in found.relevant]
    without = {j: table.centred.trend_with({j: table.usual(j)}) for j in best} if pairs else {}

    def test(pair: tuple[int, int]) -> Pair | None:
        # The trend less this pair's interaction, whatever else it has learnt.
        neither = table.centred.trend_with({j: table.usual(j) for j in pair})
        return _test(table, pair, sum(without[j] for j in pair) - neither, without, len(pairs))

    return sorted(filter(None, in_portions(test, pairs)), key=lambda pair: -pair.z)


def _test(
    table: Leftovers,
    pair: tuple[int, int],
    additive: Floats,
    without: dict[int, Floats],
    tests: int,
) -> Pair | None:
    degree = int(np.clip(len(additive) // 20, 2, 10))
    controls = [table.shapes[j](table.x[:, j], degree) for j in pair]
    if not table.family.effects_add_up:
        # Effects that add up on the scale of odds or rates are no interaction.
        controls += [np.column_stack([additive, additive**2, additive**3])]
    others = table.others(pair).and_also(np.hstack(controls))
    tried = []
    for a, b in product(*(_contrasts(table, j) for j in pair)):
        if np.bincount(2 * a.upper + b.upper, minlength=4).min() >= _FEWEST_ROWS:
            slopes = Slopes(others, (a.values * b.values)[:, None], table.y - additive)
            tried.append((jointly(slopes.z()), a, b))
    if not tried:
        return None
    z, a, b = max(tried, key=lambda one: one[0])
    if discounted(z, 1 / (len(tried) * tests)) < -special.ndtri(_FALSE_ALARMS):
        return None
    j, k = pair
    if table.shapes[k].is_category and not table.shapes[j].is_category:
        j, k, a, b = k, j, b, a
    phrase = _phrase(table, j, k, a, b, without[j])
    return Pair(j, k, discounted(z, 1 / len(tried)), phrase) if phrase else None


def _contrasts(table: Leftovers, j: int) -> list[_Contrast]:
    """Each level against the rest, each step of a few values, or else the line."""
    shapes, column, values = table.shapes[j], table.centred.sample.columns[j], table.x[:, j]

    def name(value: float) -> str:
        shown = column.decode(np.array([value]))[0]
        if column.levels or column.unit_name:
            return column.write(shown)
        return (f"{shown:.3g}" if abs(shown) < 1000 else f"{shown:.0f}").replace("-", "−")

    def step(upper: Mask, *sides: str) -> _Contrast:
        return _Contrast(upper - upper.mean(), upper, (sides[0], sides[1]), True)

    if shapes.is_category and shapes.count == 2:
        return [step(values == shapes.levels[1], *map(name, shapes.levels))]
    if shapes.is_category:
        levels = shapes.levels[:_FEW_VALUES]
        return [step(values == level, f"other than {name(level)}", name(level)) for level in levels]
    values = filled(values)
    if len(seen := np.unique(values)) <= _FEW_VALUES:
        return [
            step(
                values > seen[k],
                name(seen[k]) + " or less" * (k > 0),
                name(seen[k + 1]) + " or more" * (k + 2 < len(seen)),
            )
            for k in range(len(seen) - 1)
        ]
    line, middle = shapes.curves(values, 1)[:, 0], min(table.usual(j), seen[-2])
    sides = f"{name(middle)} or less", f"above {name(middle)}"
    ends = np.quantile(line, [0.1, 0.9], method="nearest")
    return [
        _Contrast(
            (line - line.mean()) / (np.ptp(ends) or np.ptp(line)), values > middle, sides, False
        )
    ]


def _phrase(table: Leftovers, j: int, k: int, a: _Contrast, b: _Contrast, baseline: Floats) -> str:
    """Empty if only a log scale makes the two effects differ, and y's own does not."""
    names = table.centred.sample.names
    others = table.others([j]).and_also(b.upper[:, None].astype(float))
    design = a.values[:, None] * np.column_stack([~b.upper, b.upper])
    slopes = Slopes(others, design, table.y - baseline)
    start, end = (a.values.min(), a.values.max()) if a.is_step else (-0.5, 0.5)
    if table.shapes[j].is_category and slopes.weights.sum() < 0:  # upwards, as in `effects`
        start, end, a = end, start, a._replace(sides=a.sides[::-1])
    first, second = changes = [
        Scale(table, others, design, baseline, slopes, rows).change(start * own, end * own)
        for rows, own in zip((~b.upper, b.upper), np.eye(2), strict=True)
    ]
    margin = np.hypot(first.high - first.value, second.high - second.value)
    if table.centred.sample.columns[-1].log and abs(first.value - second.value) < margin:
        return ""
    told = [
        f"{with_range(table, change, signs=True)} where {names[k]} is {side}"
        for side, change in zip(b.sides, changes, strict=True)
    ]
    move = f"from {a.sides[0]} to {a.sides[1]}" if a.is_step else "from low to high"
    subject = table.family.mean_in_words
    return f"As {names[j]} goes {move}, {subject} changes by {told[0]}, but by {told[1]}."
