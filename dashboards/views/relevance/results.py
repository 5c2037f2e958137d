"""What the views of relevance show."""

from dataclasses import dataclass, replace

import pandas as pd

from dashboards.session.estimators import ESTIMATORS, FOR_TABLES
from dashboards.session.fits import Fit
from dashboards.views.relevance.justified import Justified, justified
from dashboards.views.relevance.sentences import Response
from rodeo_core.progress import in_portions, portion
from rodeo_core.relevance import RelevanceMap


@dataclass(frozen=True)
class Found:
    fit: Fit
    walks: dict[str, RelevanceMap]  # by estimator, each with the walks' own verdicts
    justified: dict[str, dict[str, Justified]]  # by estimator, then by column
    twins: RelevanceMap | None = None  # with the tested verdicts, once there are any
    pairs: pd.DataFrame | None = None  # the confirmed interactions

    @property
    def final(self) -> RelevanceMap | None:
        """The fit's map with its final verdicts, once there are any."""
        return self.twins if self.fit.confirms else self.walks[self.fit.tuning.estimator]

    @property
    def shown(self) -> RelevanceMap:
        """The fit's own walks, with the final verdicts and in their order once there are any."""
        return with_shares_of(self.walks[self.fit.tuning.estimator], self.final)


def with_shares_of(walks: RelevanceMap, final: RelevanceMap | None) -> RelevanceMap:
    if final is None:
        return walks
    table = final.table.assign(**walks.table[["share", "low", "high"]])
    return replace(walks, table=table, cut=final.cut, effects=final.effects)


def response_of(fit: Fit) -> Response:
    return Response.of(fit.estimator, fit.dataset.Y)


def find_shares(fit: Fit) -> Found:
    """The fit's own walks and, on an example, the other estimators' at their default tuning."""
    rivals = [name for name, method in ESTIMATORS.items() if method.of_mean == fit.method.of_mean]
    rivals = [name for name in rivals if fit.dataset.knows_f_x or not ESTIMATORS[name].needs_f_x]
    own = fit.tuning.estimator
    kinds = list(dict.fromkeys([*rivals, own])) if fit.dataset.truth else [own]
    fits = {kind: fit.by(ESTIMATORS[kind]) for kind in kinds}
    with portion(0, 0.8):
        maps = dict(zip(kinds, in_portions(Fit.shares, list(fits.values())), strict=True))
    with portion(0.8, 1):
        reasons = dict(zip(kinds, in_portions(justified, list(fits.values())), strict=True))
    return Found(fit, maps, reasons)


def confirm(found: Found) -> Found:
    fit = found.fit if found.fit.confirms else found.fit.by(FOR_TABLES)
    with portion(0, 0.9):
        twins = fit.relevance()
    with portion(0.9, 1):
        return replace(found, twins=twins, pairs=fit.interactions())


def find_relevance(fit: Fit) -> Found:
    with portion(0, 0.25):
        found = find_shares(fit)
    with portion(0.25, 1):
        return confirm(found)
