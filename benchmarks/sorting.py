"""Public tables, shuffled and sorted three ways: do verdicts hold, and are effects the model's?"""

import argparse
import warnings
from collections import Counter

import numpy as np
import pandas as pd

from benchmarks.regressions import public_tables
from rodeo_core import PooledRodeo

_STRONG = 4.5
_NEAR = 0.25  # of an effect: a prediction this near agrees, even outside a narrow interval


def _sortings(X: pd.DataFrame, y: pd.Series, rng: np.random.Generator) -> dict[str, pd.Index]:
    """The coarsest columns come first, as people sort."""
    frame = pd.concat([X, y], axis=1)
    coarse = list(X.nunique().sort_values(kind="stable").index[:3])
    keys = {
        "y": [y.name],
        "three columns and y": [*coarse, y.name],
        "two columns": list(rng.permutation(X.columns)[:2]),
    }
    return {name: frame.sort_values(by, kind="stable").index for name, by in keys.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=40)
    parser.add_argument("--seed", type=int, default=0)
    options, counts = parser.parse_args(), Counter[str]()
    rng = np.random.default_rng(options.seed)
    warnings.simplefilter("ignore")
    for name, X, y in public_tables(options.tables, options.seed):
        shuffled = rng.permutation(X.index)
        X, y = X.loc[shuffled], y.loc[shuffled]
        model = PooledRodeo().fit(X, y)
        found = model.relevance_map(n_points=1)
        assert found.effects is not None
        strong = found.table.index[found.table["z"] > _STRONG]
        for how, order in _sortings(X, y, rng).items():
            verdicts = PooledRodeo().fit(X.loc[order], y.loc[order]).relevance(1)["verdict"]
            lost = [column for column in strong if verdicts[column] != "relevant"]
            changed = (verdicts != found.table["verdict"][verdicts.index]).sum()
            counts.update({"strong": len(strong), "lost": len(lost), "any changed": int(changed)})
            if lost or changed:
                print(f"{name}, sorted by {how}: {changed} changed; lost {lost}")
        for column, effect in found.effects.loc[strong].iterrows():
            if effect["along"] or X[column].dtype.kind == "M":
                continue  # `predict` cannot move the others along, nor hold a season
            first, last = (model.predict(X.assign(**{column: effect[k]})) for k in ("from", "to"))
            own, told = (last - first).mean(), effect["change"]
            inside = effect["change_low"] <= own <= effect["change_high"]
            agrees = inside or abs(own - told) <= _NEAR * abs(told)
            counts.update({"effects": 1, "in the interval": int(inside), "agree": int(agrees)})
            if not agrees:
                limits = f"{effect['change_low']:.3g} to {effect['change_high']:.3g}"
                about = " ".join(found.notes)[:50]
                print(f"{name} ~ {column}: {told:.3g} ({limits}), predicted {own:.3g}. {about}")
    print(dict(counts))


if __name__ == "__main__":
    main()
