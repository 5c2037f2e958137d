"""The findings as one HTML file that opens offline."""

from html import escape
from string import Template

from bokeh.embed import components
from bokeh.plotting import figure
from bokeh.util.paths import static_path

from dashboards.session.datasets import TableRequest
from dashboards.session.tables import SAMPLES
from dashboards.ui import markup
from dashboards.ui.components import notices
from dashboards.ui.resources import asset_text
from dashboards.ui.text import cell, listing, number
from dashboards.views.law import plots as law_plots
from dashboards.views.law import summaries
from dashboards.views.relevance import plots as relevance_plots
from dashboards.views.relevance import ranking
from dashboards.views.report.findings import Findings
from dashboards.views.report.snippet import script
from dashboards.views.walk.narration import sentences, warnings
from dashboards.views.walk.slice_grid import highest_density
from dashboards.views.walk.slice_plot import SlicePlot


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
    sections = [
        _data(findings),
        _relevance(findings, figures),
        _walk(findings, figures),
        _law(findings, figures),
        f"<h1>To reproduce this</h1><pre>{escape(script(findings))}</pre>",
    ]
    body = "".join(f"<section>{section}</section>" for section in sections if section)
    loader, slots = components(figures.all)
    for plot, slot in zip(figures.all, slots, strict=True):
        body = body.replace(f'<div data-root-id="{plot.id}"></div>', slot)
    return Template(asset_text("report.html")).substitute(
        title=escape(listing(list(findings.fit.dataset.Y.columns))),
        styles=asset_text("css/text.css"),
        # Not `Resources`: that would also link the scripts of Panel's components.
        bokeh=(static_path() / "js" / "bokeh.min.js").read_text(encoding="utf-8"),
        body=body,
        loader=loader,
    )


def _data(findings: Findings) -> str:
    dataset, estimator = findings.fit.dataset, findings.fit.estimator
    request, notes = dataset.request, [*dataset.notes, *findings.omissions]
    if isinstance(request, TableRequest):
        table = request.choice.table
        source = table.name if table.upload else SAMPLES[table.name].credit
        groups = [f"The rows are grouped by {name!r}." for name in request.choice.group]
        notes = [*groups, *request.choice.notes, *notes]
    else:
        source = f"Example {request.name}, seed {request.seed}"
    method = "The paper's estimator"
    if findings.fit.tuning.estimator == "studentized":
        method = "Studentized (a variant that the paper's theorem does not cover)"
    tuning = f"a = {estimator.a_:.3g}, β = {estimator.beta:g}, h₀ = {estimator.h0_:.3g}"
    tuning += "; trend removed" * getattr(estimator, "detrend", False)
    facts = [[source, f"{len(dataset.Y):,}", dataset.X.shape[1], f"{method}; {tuning}"]]
    header = ["Data", "Rows used", "Predictors", "Estimator of the walks"]
    return markup.table(header, facts, "wrapping") + notices(notes, "info")


def _relevance(findings: Findings, figures: _Figures) -> str:
    if (found := findings.relevance) is None:
        return ""
    dataset = findings.fit.dataset
    return (
        f"<h1>Which columns matter</h1><p class='headline'>{ranking.headline(found, dataset)}</p>"
        + ranking.dependence(found)
        + ranking.ranking(found, dataset, decoys=True)
        + ranking.method(found)
        + markup.title("Map of bandwidths")
        + relevance_plots.KEY
        + figures.place(relevance_plots.bandwidth_map(found, found.table.index[0]))
    )


def _walk(findings: Findings, figures: _Figures) -> str:
    walk, cells = findings.walk, []
    for i, (column, colour) in enumerate(zip(walk.columns, walk.colours, strict=True)):
        plot = SlicePlot(column, colour, None, compact=False)
        plot.update(walk, i, 1.15 * max(highest_density(walk), 1e-300))
        cells.append(f"<div>{figures.place(plot.figure, 230)}</div>")
    trace = walk.trace
    rows = [
        [name, cell(value), number(h), reading]
        for (name, value), h, reading in zip(
            walk.point.items(), trace.bandwidth, trace.readings, strict=True
        )
    ]
    key = (
        "one column varies, the others stay at w; the band is noise, not bias; below, the bandwidth"
    )
    return (
        f"<h1>At the point w</h1><p>{escape(sentences(trace)[-1])}</p>"
        + notices(warnings(walk))
        + markup.table(["Column", "w", "Bandwidth", "Reading"], rows)
        + markup.title("Slices of the density", key)
        + f"<div class='grid'>{''.join(cells)}</div>"
    )


def _law(findings: Findings, figures: _Figures) -> str:
    if (law := findings.law) is None:
        return ""
    source = (
        "the pooled model, which needs no tuning" if law.pooled else "the walks, as tuned above"
    )
    section = (
        f"<h1>The distribution of {escape(str(law.response.name))} at that x</h1>"
        + f"<p class='muted'>From {source}.</p>"
        + summaries.far_warning(law)
        + summaries.law_table(law, findings.level)
        + figures.place(law_plots.density(law, findings.level), 300)
    )
    if findings.check is not None:
        section += markup.title("Check on held-out rows", "a flat histogram is right")
        section += summaries.check_tables(findings.check)
        section += figures.place(law_plots.pit_histogram(findings.check))
    return section
