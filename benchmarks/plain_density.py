"""On the example "peak": does a walk at each point beat the best single bandwidth?"""

import argparse

import numpy as np

from dashboards.session.openings import opening_of
from dashboards.views.walk.single_bandwidth import SquaredError
from rodeo_core import CDRodeo, StudentizedRodeo, examples

_START = opening_of("peak").tuning["h0"]
_ESTIMATORS = {
    "paper": CDRodeo(standardize=False),
    "paper, h0=0.1": CDRodeo(standardize=False, h0=0.1),
    "studentized": StudentizedRodeo(),
    f"studentized, h0={_START}": StudentizedRodeo(h0=_START),
}


def _ratios(n: int, seed: int) -> list[float]:
    """Each estimator's integrated squared error on one sample, over the best single bandwidth's."""
    model = examples.get("peak")
    y = model.sample(n, seed)[1][:, 0]
    error = SquaredError(y, lambda grid: model.pdf(np.empty((len(grid), 0)), grid))
    fits = [estimator.fit(None, y) for estimator in _ESTIMATORS.values()]
    least = error.best_single(fits[0]).error  # all have the same kernel
    return [error.of_walks(fit) / least for fit in fits]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1000)
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.samples)
    for n in (200, 1_000, 5_000):
        ratios = np.array([_ratios(n, seed) for seed in seeds])
        for name, own in zip(_ESTIMATORS, ratios.T, strict=True):
            low, median, high = np.quantile(own, [0.1, 0.5, 0.9])
            print(
                f"{n:,} rows, {name}: wins {np.mean(own < 1):.0%}; "
                f"error ratio {median:.2f} (10% to 90%: {low:.2f} to {high:.2f})"
            )


if __name__ == "__main__":
    main()
