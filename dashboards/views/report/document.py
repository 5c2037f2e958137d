"""The findings as one HTML file that opens offline."""

import json
from html import escape
from string import Template

from bokeh.embed import components
from bokeh.plotting import figure

from dashboards.session.datasets import ModelRequest, TableRequest
from dashboards.session.fits import Fit
from dashboards.session.tables import SAMPLES
from dashboards.session.values import bandwidth_text, brief_text
from dashboards.ui import markup
from dashboards.ui.bidi import isolated_markup
from dashboards.ui.markup import notices
from dashboards.ui.resources import asset_text, styles
from dashboards.ui.text import listing
from dashboards.views import bundles
from dashboards.views.captions import as_markup, caption_of, law_caption
from dashboards.views.endings import BY_WORD
from dashboards.views.law import curves, joint, summaries
from dashboards.views.law import plots as law_plots
from dashboards.views.profiler.drawing import drawing, heading
from dashboards.views.profiler.results import predictors
from dashboards.views.relevance import plots as relevance_plots
from dashboards.views.relevance import ranking
from dashboards.views.report import words
from dashboards.views.report.findings import Findings
from dashboards.views.report.snippet import script
from dashboards.views.walk.means import slopes

_POOLED = (
    "Predictions come from the pooled model: a trend, stacked from a line, splines and trees, and "
    "a kernel estimate of how the response is spread around it. It needs no tuning."
)
_WALKS = "Predictions come from the walks, which choose bandwidths point by point."


class _Figures:
    """Collects figures, and hands out the place in the page for each."""

    def __init__(self) -> None:
        self.all: list[figure] = []

    def place(self, plot: figure, height: int | None = None) -> str:
        plot.update(sizing_mode="stretch_width", height=height or plot.height, styles={})
        self.all.append(plot)
        return f'<div data-root-id="{plot.id}"></div>'


def report(findings: Findings) -> str:
    figures = _Figures()
    findings_first = [
        notices(findings.fit.dataset.warnings),
        words.what_matters(findings),
        words.assumed(findings),
        words.how_good(findings),
        words.left_out(findings),
        _profiler(findings),
        _law(findings, figures),
        _joint(findings, figures),
    ]
    appendix = [
        _method(findings),
        _relevance(findings, figures),
        _check(findings, figures),
        _walk(findings),
        f"<h1>To reproduce this</h1><pre>{escape(script(findings))}</pre>",
    ]
    body, folded = (
        "".join(f"<section>{section}</section>" for section in sections if section)
        for sections in (findings_first, appendix)
    )
    body += f"<details class='appendix'><summary>Appendix: the method</summary>{folded}</details>"
    loader, slots = components(figures.all)
    for plot, slot in zip(figures.all, slots, strict=True):
        body = body.replace(f'<div data-root-id="{plot.id}"></div>', slot)
    return Template(asset_text("report.html")).substitute(
        title=escape(listing(list(findings.fit.dataset.Y.columns))),
        styles="".join([*bundles.STYLES, *styles("effects")]),
        bokeh=bundles.bokeh_script(),
        source=escape(_source(findings)),
        scripts=bundles.page_script("profile-plot", *bundles.WALK),
        walk=findings.scene,
        profiles=_profiles_as_json(findings),
        body=as_markup(caption_of(findings.fit, pooled=findings.fit.judges_pooled))
        + isolated_markup(body),
        loader=loader,
    )


def _source(findings: Findings) -> str:
    request = findings.fit.dataset.request
    if isinstance(request, TableRequest):
        table = request.choice.table
        return table.name if table.upload else SAMPLES[table.name].credit
    if isinstance(request, ModelRequest):
        return f"the {len(findings.fit.dataset.Y):,} rows of a fitted {request.name}"
    if request.withheld:
        return f"A mystery, seed {request.seed}"
    if request.formula or request.given or request.mystery is not None:
        return f"{request.model().summary} Seed {request.seed}"
    return f"Example {request.name}, seed {request.seed}"


def _profiles_as_json(findings: Findings) -> str:
    found = findings.profiles
    return json.dumps(found and drawing(found.law, found)).replace("<", "\\u003c")


def _profiler(findings: Findings) -> str:
    if (found := findings.profiles) is None:
        return ""
    plotted = {curve.column for curve in found.curves}
    rest = [
        f"{name} = {brief_text(column, found.law.point[name])}"
        for name, column in predictors(findings.fit).items()
        if name not in plotted
    ]
    others = (
        f"<details><summary>The point's other columns</summary>{escape('; '.join(rest))}</details>"
    )
    return (
        "<h1>Around one point</h1><p>The plots pass through one point, so their slopes can differ "
        f"from the averages above. There, {summaries.answer(found.law, findings.level)}.</p>"
        + law_caption(found.law.fit, found.law.point, found.law.pooled)
        + heading(found)
        + "<div id='profiler'></div>"
        + others * bool(rest)
    )


def _estimator(fit: Fit) -> str:
    estimator = fit.estimator
    tuning = f"a = {estimator.a_:.3g}, β = {estimator.beta:g}, h₀ = {estimator.h0_:.3g}"
    return f"{fit.method.words.in_report}; {tuning}" + "; trend removed" * fit.tuning.detrends


def _method(findings: Findings) -> str:
    dataset, law, walks = findings.fit.dataset, findings.law, _estimator(findings.fit)
    if findings.walk.fit is not findings.fit:
        walks = f"At w: {_estimator(findings.walk.fit)}. Elsewhere: {walks}"
    facts = [[f"{len(dataset.Y):,}", dataset.X.shape[1], walks]]
    text = markup.table(["Rows used", "Predictors", "Estimator of the walks"], facts, "wrapping")
    if law is None:
        return text
    told = findings.check.notes if findings.check else ()
    notes = notices([note for note in findings.untold(law.notes) if note not in told], "info")
    return f"<p>{_POOLED if law.pooled else _WALKS}</p>{notes}{text}"


def _relevance(findings: Findings, figures: _Figures) -> str:
    if (found := findings.walks) is None:
        return ""
    dataset = findings.fit.dataset
    return (
        "<h1>Where each column matters, by the walks</h1>"
        + as_markup(caption_of(findings.fit))
        + ranking.ranking(found, dataset, decoys=True)
        + ranking.method(found, findings.fit)
        + markup.title("Map of bandwidths")
        + relevance_plots.DEPTH
        + figures.place(relevance_plots.bandwidth_map(found, found.table.index[0], dataset.colours))
    )


def _walk(findings: Findings) -> str:
    walk, trace = findings.walk, findings.walk.trace
    rows = [
        [
            column.name,
            column.write(walk.point[str(column.name)]),
            bandwidth_text(column, h),
            f"{BY_WORD[word].label}: {BY_WORD[word].meaning}" + (f". {slope}" if slope else ""),
        ]
        for column, h, word, slope in zip(
            walk.fit.columns, trace.bandwidth, trace.endings, slopes(walk.fit, trace), strict=True
        )
    ]
    table = markup.table(["Column", "w", "Bandwidth", "Ending"], rows, "wrapping")
    return (
        "<h1>The walk at the point w</h1><div id='walk'></div>"
        f"<details><summary>Every column's bandwidth</summary>{table}</details>"
    )


def _law(findings: Findings, figures: _Figures) -> str:
    if (law := findings.law) is None or law.outcome.is_labelled:
        return summaries.far_warning(law) if law else ""
    drawn = curves.LawCurves(law)
    drawn.update(law, findings.level)
    return (
        "<h1>At the point w of the appendix</h1>" * (findings.profiles is None)
        + law_caption(law.fit, law.point, law.pooled)
        + curves.heading(law, findings.level)
        + summaries.far_warning(law)
        + figures.place(drawn.density, 240)
        + summaries.law_table(law, findings.level)
    )


def _joint(findings: Findings, figures: _Figures) -> str:
    if (at := findings.joint) is None:
        return ""
    return "<h1>At the point w of the appendix</h1>" + joint.sheet(at, figures.place)


def _check(findings: Findings, figures: _Figures) -> str:
    if findings.check is None or findings.law is None:
        return ""
    return (
        "<h1>The check on held-out rows</h1>"
        + as_markup(caption_of(findings.fit, pooled=findings.law.pooled))
        + summaries.check_tables(findings.check, findings.law.outcome)
        + markup.title("PIT histogram", "flat is right; a hump, too wide; a U, too narrow")
        + figures.place(law_plots.pit_histogram(findings.check))
    )
