"""What the views of relevance show."""

from dataclasses import dataclass, replace

from dashboards.session.fits import Fit
from rodeo_core.progress import in_portions, portion
from rodeo_core.relevance import RelevanceMap

ESTIMATORS = {"paper": "Paper's walks", "studentized": "Studentized walks"}


@dataclass(frozen=True)
class Found:
    fit: Fit
    walks: dict[str, RelevanceMap]  # by estimator, each with the walks' own verdicts
    twins: RelevanceMap | None = None  # None until the twin test has ended

    @property
    def final(self) -> RelevanceMap | None:
        """The fit's map with its final verdicts, once there are any."""
        return self.twins if self.fit.confirms else self.walks[self.fit.tuning.estimator]

    @property
    def shown(self) -> RelevanceMap:
        return self.final or self.walks[self.fit.tuning.estimator]


def find_shares(fit: Fit) -> Found:
    """The fit's own walks and, on an example, the other estimator's at its default tuning."""
    kinds = list(ESTIMATORS) if fit.dataset.truth else [fit.tuning.estimator]
    maps = in_portions(lambda kind: fit.by(kind).shares(), kinds)
    return Found(fit, dict(zip(kinds, maps, strict=True)))


def confirm(found: Found) -> Found:
    fit = found.fit if found.fit.confirms else found.fit.by("studentized")
    return replace(found, twins=fit.relevance())


def find_relevance(fit: Fit) -> Found:
    with portion(0, 0.25):
        found = find_shares(fit)
    with portion(0.25, 1):
        return confirm(found)
