"""Where the other samples are kept, for every diagnosis and every rate that repeats a walk."""

from collections.abc import Callable, Hashable
from typing import Any

from dashboards.session.cache import Results
from dashboards.session.fits import Fit


def keeper(fit: Fit) -> Callable[[Hashable, Callable[[], Any]], Any]:
    """The `keep` that `diagnose` and `ending_rates` take."""
    dataset = fit.dataset

    def keep(key: Hashable, draw: Callable[[], Any]) -> Any:
        if dataset.truth is None:  # resamples carry the rows' weights, which come from f_X
            return dataset.results.once("other samples", (key, fit.uses_known_f_x), draw)
        # Fresh samples do not depend on the seed, so every visitor shares those of a public model.
        results = Results() if dataset.request.is_public else dataset.results
        return results.once("other samples", key, draw)

    return keep
