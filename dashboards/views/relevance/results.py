"""What the views of relevance show."""

from dashboards.session.fits import Fit
from rodeo_core.progress import in_portions
from rodeo_core.relevance import RelevanceMap

ESTIMATORS = {"paper": "Paper's estimator", "studentized": "Studentized"}


Found = tuple[Fit, dict[str, RelevanceMap]]


def find_relevance(fit: Fit) -> Found:
    """The fit's own map and, on an example, the other estimator's at its default tuning."""
    kinds = list(ESTIMATORS) if fit.dataset.truth else [fit.tuning.estimator]

    def relevance(kind: str) -> RelevanceMap:
        return fit.relevance() if kind == fit.tuning.estimator else fit.rival_relevance(kind)

    return fit, dict(zip(kinds, in_portions(relevance, kinds), strict=True))
