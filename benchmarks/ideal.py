"""How near walks come to the ideal, whether a spoilt estimate gets an alarm, and if remedies work.

The alarm rests on the exact error, so here the errors are measured anew, on simulated samples.
"""

import argparse
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.diagnosis import CONDITIONAL_DENSITIES, fit
from rodeo_core import CDRodeo, StudentizedRodeo, diagnose, examples, ideal
from rodeo_core.examples import Example

_SIZES = (5_000, 20_000, 100_000)
_POINTS_PER_SETTING, _NEW_SAMPLES = 6, 30
_TYPED = ("3 * x1^2", "0.5")


class _NewSamples:
    """Fits to samples that no diagnosis has seen."""

    def __init__(self, model: Example, first_seed: int) -> None:
        self._model, self._seeds = model, range(first_seed, first_seed + _NEW_SAMPLES)
        self._fits: dict[tuple[str, int], list[CDRodeo | StudentizedRodeo]] = {}

    def fits(self, estimator: str, n: int) -> list[CDRodeo | StudentizedRodeo]:
        if (estimator, n) not in self._fits:
            self._fits[estimator, n] = [fit(self._model, estimator, n, s) for s in self._seeds]
        return self._fits[estimator, n]


def _setting(name: str, estimator: str, rng: np.random.Generator) -> list[dict[str, Any]]:
    d1, n, seed = int(rng.integers(2, 9)), int(rng.choice(_SIZES)), int(rng.integers(2**30))
    model = examples.from_formula(*_TYPED, d1) if name == "typed" else examples.get(name, d1)
    est, new = fit(model, estimator, n, seed), _NewSamples(model, seed + 2)

    def walk(x: Any, y: Any) -> dict[str, Any]:
        best, trace = ideal(est, x, y, model), est.trace(x, y)

        def error(estimates: list[Any]) -> float:
            return float(np.sqrt(np.mean((np.ravel(estimates) - best.truth) ** 2)))

        own, least = (
            error([one.probe(x, y, h).estimate for one in new.fits(estimator, n)])
            for h in (trace.bandwidth, best.bandwidth)
        )
        judged = best.judge(trace)
        row = {
            "estimator": estimator,
            "ratio": best.error_at(trace.bandwidth) / best.error,
            "spoilt": own > 3 * least and own > 0.1 * best.truth,
            "fine": own < 2 * least or own < 0.05 * best.truth,
            "alarm": judged["alarm"].any(),
            "blamed": judged["spoils"].any(),
        }
        if not row["blamed"]:
            return row
        found = diagnose(est, x, y, model)
        row["cause"] = found.bandwidths["cause"].iloc[judged["cost"].argmax()]
        if remedy := next(found.remedies(), None):
            changes = dict(remedy.changes)
            after = new.fits(changes.pop("estimator", estimator), changes.pop("n", n))
            # Drawing another sample mends this walk, and any other remedy the walks at large.
            usual = error([one.pdf(x, y) for one in new.fits(estimator, n)])
            before = usual if remedy.changes else own
            row["left"] = error([one.retuned(**changes).pdf(x, y) for one in after]) / before
        return row

    return [walk(x, y) for x, y in zip(*model.sample(_POINTS_PER_SETTING, seed + 1), strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--walks", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    rows: list[dict[str, Any]] = []
    while len(rows) < options.walks:
        for name in (*CONDITIONAL_DENSITIES, "typed"):
            for estimator in ("paper", "studentized"):
                rows += _setting(name, estimator, rng)
    walks = pd.DataFrame(rows)
    print(f"{len(walks)} walks. Their exact error over the ideal's:")
    print(walks.groupby("estimator")["ratio"].describe(percentiles=[0.1, 0.5, 0.9]).round(2))
    spoilt, fine = walks[walks["spoilt"]], walks[walks["fine"]]
    print(f"{len(spoilt)} are spoilt in simulation. {spoilt['alarm'].sum()} get an alarm,")
    print(f"which for {spoilt['blamed'].sum()} names a bandwidth that spoils the estimate.")
    print(
        f"{len(fine)} are within twice the ideal or 5%. {fine['blamed'].sum()} are called spoilt."
    )
    print("Causes:", Counter(walks["cause"].dropna()))
    left = walks["left"].dropna()
    print(f"{len(left)} of {walks['blamed'].sum()} get a remedy. {(left <= 2 / 3).sum()} of those")
    print(
        f"lower the error by a third on new samples; the median leaves {left.median():.2f} of it."
    )


if __name__ == "__main__":
    main()
