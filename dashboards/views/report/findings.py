"""Everything the screens show for one fit, gathered for export."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

import pandas as pd

from dashboards.session.fits import Fit
from dashboards.ui.packing import pack
from dashboards.views.assumptions import Guess, listed, untold
from dashboards.views.law.joint import Joint, joint_at
from dashboards.views.law.results import Law, law_at
from dashboards.views.profiler.results import Profiles, profile
from dashboards.views.relevance.justified import justified
from dashboards.views.relevance.results import response_of, with_shares_of
from dashboards.views.relevance.sentences import records
from dashboards.views.relevance.shares import ending_shares
from dashboards.views.report.written import with_words
from dashboards.views.walk.results import Exploration, explore
from dashboards.views.walk.view import Wish
from rodeo_core.distribution import Bounds
from rodeo_core.heldout import HeldOut
from rodeo_core.progress import portion
from rodeo_core.relevance import RelevanceMap
from rodeo_core.slices import Slice

Part = TypeVar("Part")

_SINGLE_ONLY = (
    "Profiles and the check on held-out rows need a single response, so they are left out."
)


@dataclass(frozen=True)
class Findings:
    fit: Fit  # of a density. The walk's own fit may be of the mean.
    bounds: Bounds
    level: float
    walk: Exploration
    scene: str  # the walk, packed
    slices: list[Slice]  # with a walk per point
    relevance: RelevanceMap | None
    law: Law | None
    check: HeldOut | None
    omissions: list[str]  # why a part is absent
    profiles: Profiles | None
    walks: RelevanceMap | None  # the fit's own, with the verdicts of `relevance`
    pairs: pd.DataFrame | None  # the confirmed interactions
    joint: Joint | None  # of two responses, in place of the law

    @property
    def guesses(self) -> list[Guess]:
        return listed(self.fit.dataset, self.relevance)

    def untold(self, notes: Iterable[str]) -> list[str]:
        """The notes that are neither among the assumptions nor among the warnings."""
        return untold(notes, self.guesses, self.fit.dataset.warnings)

    def tables(self) -> dict[str, pd.DataFrame]:
        trace = self.walk.trace
        tables = {
            "slices": pd.concat([cut.to_frame() for cut in self.slices]),
            "walk": trace.to_frame().assign(ending=trace.endings * len(trace.steps)),
        }
        if trace.slope is not None:
            last = tables["walk"]["step"] == len(trace.steps) - 1
            tables["walk"].loc[last, "slope"] = trace.slope
            tables["walk"].loc[last, "slope_error"] = trace.slope_error
        if (found := self.walks) is not None:
            assert found.endings is not None
            ended = ending_shares(found.endings).rename(columns={"cut short": "cut_short"})
            told = records(found, response_of(self.fit), self.pairs)
            tables["relevance"] = told.join(ended, on="column")
            tables["bandwidths"] = pd.DataFrame(
                {
                    "row": (self.fit.dataset.Y.index[found.rows] + 1).repeat(found.ratios.shape[1]),
                    "column": list(found.ratios.columns) * len(found.rows),
                    "value": found.values.to_numpy(dtype=object).ravel(),
                    "bandwidth_over_h0": found.ratios.to_numpy().ravel(),
                    "ending": found.endings.to_numpy().ravel(),
                }
            )
        if self.law is not None:
            law = self.law.law
            tables["distribution"] = pd.DataFrame(
                {"y": law.grid, "pdf": law.pdf[0], "cdf": law.cdf[0]}
            )
            if law.values is not None and law.probabilities is not None:
                chances = pd.DataFrame({"y": law.values, "probability": law.probabilities[0]})
                tables["probabilities"] = chances
            if law.is_discrete:
                del tables["distribution"]
            tables["draws"] = pd.DataFrame({"y": law.sample(1000, seed=0)[0]})
        columns = self.fit.estimator.columns_
        tables = {name: with_words(table, columns) for name, table in tables.items()}
        if self.walk.fit.method.of_mean and columns[-1].unit_name:
            for table in (tables["slices"], tables["walk"]):
                table["estimate_text"] = table["estimate"].map(columns[-1].write_number)
        if self.joint is not None:
            names = [f"{c.name} ({c.unit_name})" if c.unit_name else c.name for c in columns[-2:]]
            tables["joint"] = self.joint.density.to_frame().set_axis([*names, "pdf"], axis=1)
        return tables


def gather(
    fit: Fit,
    moved: dict[str, Any],
    row: int | None,
    bounds: Bounds,
    level: float,
    pooled: bool,
    along: bool = False,
    with_slices: bool = True,
) -> Findings:
    """Only `tables` needs the slices with a walk per point."""
    omissions: list[str] = []
    walker, fit = fit, fit.of_density()

    def attempt(start: float, end: float, compute: Callable[[], Part]) -> Part | None:
        try:
            with portion(start, end):
                return compute()
        except ValueError as error:
            omissions.append(str(error))
            return None

    # The verdicts come first, since they choose the columns that the walk shows.
    relevance = attempt(0, 0.3, fit.relevance)
    shares = attempt(0.3, 0.35, fit.shares) if relevance else None
    walks = with_shares_of(shares, relevance) if shares else None
    if relevance and relevance.cut is None:  # for the headline, which must not keep a click waiting
        attempt(0.35, 0.38, lambda: justified(fit))
    pairs = attempt(0.38, 0.4, fit.interactions) if relevance else None
    with portion(0.4, 0.45):
        walk = explore(walker, moved, row=row)
        slices = walk.reconstructions()[0] if with_slices else []
    with portion(0.45, 0.5):
        wish = Wish(walker, moved, row, reconstructed=fit.dataset.truth is not None)
        scene = pack(wish.view_of(walk, None))
    law, joint = None, None
    if fit.dataset.has_several_responses:
        joint = attempt(0.5, 1, lambda: joint_at(fit, moved))
        omissions.append(_SINGLE_ONLY)
    else:
        law = attempt(0.5, 0.7, lambda: law_at(fit, moved, bounds, pooled))
    check = attempt(0.7, 0.9, lambda: fit.held_out(bounds, pooled)) if law else None
    curves = None
    if (at := law) is not None and pooled:
        curves = attempt(0.9, 1, lambda: profile(at, level, bounds, along))
    parts = relevance, law, check, omissions, curves, walks, pairs, joint
    return Findings(fit, bounds, level, walk, scene, slices, *parts)
