"""What the cache counts and holds after 30 visitors choose other predictors of diamonds."""

import gc
from itertools import combinations, islice

import psutil

from dashboards.session import cache, fits
from dashboards.session.datasets import TableRequest, load
from dashboards.session.tables import open_sample
from dashboards.views.law.results import law_at
from dashboards.views.walk.view import Wish


def main() -> None:
    choice, counted, resident = open_sample("diamonds"), [], []
    for dropped in islice(combinations(choice.x, 2), 30):
        fit = fits.fit(
            load(TableRequest(choice.without(dropped), 100_000)), fits.Tuning("studentized")
        )
        assert fit is not None
        Wish(fit, {}, None).whole()
        law_at(fit, {}, (None, None), pooled=True)
        del fit
        gc.collect()
        counted.append(cache.total_bytes() / 1e6)
        resident.append(psutil.Process().memory_info().rss / 1e6)
    print(f"The bound is {cache.MOST_BYTES / 1e6:.0f} MB. The most counted: {max(counted):.0f} MB.")
    print(
        f"The process after 1, 15 and 30 visitors: {[round(resident[k]) for k in (0, 14, 29)]} MB."
    )


if __name__ == "__main__":
    main()
