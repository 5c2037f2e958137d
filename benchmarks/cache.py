"""What the cache counts and holds after 30 visitors choose other predictors of diamonds."""

import gc
import tracemalloc
from itertools import combinations, islice

from dashboards.session import cache, fits
from dashboards.session.datasets import TableRequest, load
from dashboards.session.tables import open_sample
from dashboards.views.law.results import law_at
from dashboards.views.walk.view import Wish


def main() -> None:
    choice, most = open_sample("diamonds"), 0
    tracemalloc.start()
    for dropped in islice(combinations(choice.x, 2), 30):
        fit = fits.fit(
            load(TableRequest(choice.without(dropped), 100_000)), fits.Tuning("studentized")
        )
        assert fit is not None
        Wish(fit, {}, None).whole()
        law_at(fit, {}, (None, None), pooled=True)
        most = max(most, cache.total_bytes())
    del fit
    gc.collect()
    counted, before = cache.total_bytes(), tracemalloc.get_traced_memory()[0]
    cache._recent.clear()
    gc.collect()
    freed = before - tracemalloc.get_traced_memory()[0]
    print(f"bound {cache.MOST_BYTES / 1e6:.0f} MB; most counted {most / 1e6:.0f} MB")
    print(f"at the end: counted {counted / 1e6:.0f} MB, freed by emptying {freed / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
