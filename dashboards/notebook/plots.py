"""Which of the app's views draws which result."""

import json
from collections.abc import Sequence
from html import escape
from os import PathLike
from typing import Any, cast

import pandas as pd
from bokeh.embed import components
from bokeh.plotting import figure
from sklearn.utils.validation import check_is_fitted

from dashboards._writing import write_whole
from dashboards.notebook.figure import Figure, html_path
from dashboards.session import fits
from dashboards.session.datasets import ExampleRequest, load
from dashboards.session.fits import Fit
from dashboards.session.given import Given
from dashboards.session.models import fit_of
from dashboards.session.state import EXPERIMENT_TITLES, State
from dashboards.ui import markup
from dashboards.ui.packing import pack
from dashboards.ui.text import listing
from dashboards.views import bundles
from dashboards.views.assumptions import with_hints
from dashboards.views.captions import as_markup, caption_of, law_caption, provenance
from dashboards.views.experiments.caption import key_markup
from dashboards.views.experiments.findings import finding
from dashboards.views.experiments.rows import experiment_of
from dashboards.views.law import curves, joint, summaries
from dashboards.views.law.results import Law, law_at
from dashboards.views.profiler.drawing import drawing, heading
from dashboards.views.profiler.results import Profiles
from dashboards.views.relevance import ranking
from dashboards.views.relevance.effects import effects_plot
from dashboards.views.relevance.results import response_of
from dashboards.views.report import document
from dashboards.views.report.findings import gather
from dashboards.views.walk.cuts import slice_plot
from dashboards.views.walk.ideal import lacking
from dashboards.views.walk.notes import against_the_ideal, alarmed, with_causes
from dashboards.views.walk.results import Exploration, columns_of, explore, pages
from dashboards.views.walk.view import Wish
from dashboards.views.walk.why import why_scene
from rodeo_core.classifier import RodeoClassifier
from rodeo_core.diagnosis import Diagnosis
from rodeo_core.distribution import Distribution
from rodeo_core.examples import Example
from rodeo_core.joint import JointDensity
from rodeo_core.origins import Estimator, Origin, Replay, origin_of
from rodeo_core.profiler import Profile
from rodeo_core.relevance import RelevanceMap
from rodeo_core.slices import Slice
from rodeo_core.trace import Trace

_LEVEL = 0.9
_WALK = "<div id='walk'></div>"


def plot(result: Any) -> Figure:
    match result := _unwrapped(result):
        case Replay() | Trace():
            return _walk(*_explored(result))
        case Example():
            return _example(result)
        case Diagnosis():
            return _diagnosis(result)
        case RelevanceMap():
            return _relevance(fit_of(_origin(result).model), result)
        case Distribution():
            return _law(result)
        case JointDensity():
            return _joint(result)
        case Profile():
            return _profiles([result])
        case [_, *_] if all(isinstance(one, Profile) for one in result):
            return _profiles(list(result))
        case Slice():
            return _slices([result])
        case [_, *_] if all(isinstance(one, Slice) for one in result):
            return _slices(list(result))
        case pd.DataFrame() if "experiment" in result:
            return _experiment(result)
        case Estimator():
            fit = fit_of(result)
            return _relevance(fit, fit.relevance(), fit.interactions())
    raise TypeError(
        f"There is no figure for this {type(result).__name__}. plot takes an example, a fitted "
        "model, or what comes from its relevance_map, distribution, joint_density, slices, replay "
        "or trace, or from diagnose, profiles or an experiment."
    )


def write_report(model: Any, path: str | PathLike[str]) -> None:
    if not isinstance(model := _unwrapped(model), Estimator):
        raise TypeError(f"report takes a fitted model of rodeo_core; got {type(model).__name__}.")
    file, fit = html_path(path), fit_of(model)
    findings = gather(fit, {}, None, (None, None), _LEVEL, fit.judges_pooled, with_slices=False)
    write_whole({file: document.report(findings)})


def _unwrapped(model: Any) -> Any:
    if not isinstance(model, RodeoClassifier):
        return model
    check_is_fitted(model)
    return model.model_


def _origin(result: Any) -> Origin:
    if (origin := origin_of(result)) is None:
        raise ValueError(
            f"This {type(result).__name__} does not know its model, as happens once it is pickled "
            "or copied. Ask the model for it again."
        )
    return origin


def _point(fit: Fit, origin: Origin) -> dict[str, Any]:
    return fit.dataset.point({str(name): values.iloc[0] for name, values in origin.points.items()})


def _subject(fit: Fit) -> str:
    return listing(list(fit.dataset.Y))


def _explored(result: Replay | Trace | Diagnosis) -> tuple[Exploration, str]:
    """With a remark on the predictors that find no room."""
    origin = _origin(result)
    fit = fit_of(origin.model, origin.options.get("truth"))
    dataset, point, left_out = fit.dataset, _point(fit, origin), origin.options["leave_out"]
    d1 = dataset.X.shape[1]
    responses = list(range(d1, len(fit.names)))
    if isinstance(result, Replay):
        asked = origin.options["shown"]
        shown = [*(j for j in asked if j < d1), *responses]
        if shown == asked:
            return Exploration(fit, point, shown, result, left_out), ""
    else:
        trace = result if isinstance(result, Trace) else result.trace
        wrong = alarmed(against_the_ideal(fit, point, trace))
        order = sorted(range(d1), key=lambda j: (dataset.names[j] not in wrong, ~trace.narrowed[j]))
        shown = sorted(pages(d1, len(responses), order)[0])
    names = [dataset.names[j] for j in shown]
    replay = fit.estimator.replay(*fit.split(point), columns=names, leave_out=left_out)
    return Exploration(fit, point, shown, replay, left_out), _not_drawn(fit, shown)


def _not_drawn(fit: Fit, shown: list[int]) -> str:
    rest = [name for j, name in enumerate(fit.dataset.X) if j not in shown]
    return _remark(f"Not drawn: {listing(rest, 30)}.") if rest else ""


def _remark(text: str) -> str:
    return f"<p class='muted'>{escape(text)}</p>"


def _example(model: Example) -> Figure:
    state = State()
    state.offer(Given.of(model))
    state.open_given()
    fit = cast(Fit, fits.fit(load(cast(ExampleRequest, state.data_request())), state.tuning()))
    walk = explore(fit, {}, columns_of(fit), None)
    remark = _not_drawn(fit, walk.shown) + _remark(f"{provenance(fit)} {lacking(fit)}")
    return _walk(walk, remark, reconstructed=True, with_rows=False)


def _walk(walk: Exploration, remark: str, **layout: Any) -> Figure:
    scene = pack(Wish(walk.fit, {}, walk.left_out, **layout).view_of(walk, None))
    script = (
        f"{bundles.page_script(*bundles.WALK)}showWalk(document.getElementById('walk'), {scene})"
    )
    return Figure(f"a walk for {_subject(walk.fit)}", _WALK + remark, script, True)


def _diagnosis(found: Diagnosis) -> Figure:
    walk, remark = _explored(found)
    fit = walk.fit
    wish = Wish(fit, {}, walk.left_out, view="landscape", with_notes=False)
    scene = pack(wish.view_of(walk, [len(walk.trace.steps) - 1]))
    said = with_causes(against_the_ideal(fit, walk.point, found.trace), found, fit)
    notes = _json(list(said.items()))
    whys = ", ".join(
        f"[{_json(name)}, unpack({pack(why_scene(found, fit, name, walk.shown))})]"
        for name in walk.names
    )
    script = bundles.page_script(*bundles.WALK, "diagnosis-page") + (
        "showDiagnosis(WalkReport, document.getElementById('walk'), "
        f"unpack({scene}), {notes}, new Map([{whys}]))"
    )
    return Figure(f"the diagnosis of a walk for {_subject(fit)}", _WALK + remark, script, True)


def _relevance(fit: Fit, found: RelevanceMap, pairs: Any = None) -> Figure:
    body = ranking.headline(found, fit) + with_hints(fit, found)
    body += as_markup(caption_of(fit, pooled=found.effects is not None))
    if found.effects is None:
        body += ranking.ranking(found, fit.dataset, decoys=True)
        body += ranking.method(found, fit)
    else:
        body += effects_plot(found, response_of(fit), pairs)
    return Figure(f"which columns matter for {_subject(fit)}", body, bundles.page_script("dom"))


def _law(law: Distribution) -> Figure:
    origin = _origin(law)
    if len(law.pdf) != 1:
        raise ValueError(
            f"This holds the laws of {len(law.pdf):,} rows, and a figure shows one. Ask for one "
            "row, as with model.distribution(X[:1])."
        )
    fit = fit_of(origin.model)
    far = law.outside is not None and bool(law.outside[0])
    at = Law(fit, fit.judges_pooled, _point(fit, origin), law, None, far)
    drawn = curves.LawCurves(at)
    drawn.update(at, _LEVEL)
    body = law_caption(fit, at.point, at.pooled)
    body += curves.heading(at, _LEVEL) + summaries.far_warning(at) + _embedded(drawn.density)
    body += summaries.law_table(at, _LEVEL)
    return Figure(f"the law of {_subject(fit)}", body, bundles.page_script("dom"), True)


def _joint(density: JointDensity) -> Figure:
    origin = _origin(density)
    fit = fit_of(origin.model)
    body = joint.sheet(joint.Joint(fit, _point(fit, origin), density), _embedded)
    return Figure(f"the joint density of {_subject(fit)}", body, bundles.page_script("dom"), True)


def _shared_origin(found: Sequence[Profile | Slice], kind: str) -> Origin:
    origin, *others = map(_origin, found)
    if any(
        other.model.columns_ is not origin.model.columns_
        or other.options != origin.options
        or not other.points.equals(origin.points)
        for other in others
    ):
        raise ValueError(f"These {kind} differ in their model, point or options. Plot each alone.")
    return origin


def _slices(cuts: list[Slice]) -> Figure:
    origin = _shared_origin(cuts, "slices")
    fit = fit_of(origin.model)
    point, columns = _point(fit, origin), dict(zip(fit.names, fit.columns, strict=True))
    height = f"mean of {_subject(fit)}" if fit.method.of_mean else "density"
    if not fit.method.of_mean and fit.columns[-1].has_classes:
        height = "probability"
    plots = [
        slice_plot(cut, columns[name], fit.dataset.colours[name], height, point[name])
        for cut in cuts
        for name in [str(cut.column)]
    ]
    body = f"{as_markup(caption_of(fit, point))}<div id='slices' class='gallery'></div>"
    start = f"showPlots(document.getElementById('slices'), {pack(plots)})"
    return Figure(
        f"slices for {_subject(fit)}",
        body,
        bundles.page_script("terms", "plots-page") + start,
        True,
    )


def _experiment(rows: pd.DataFrame) -> Figure:
    from dashboards.views.experiments.rendering import figures  # HoloViews is slow to import

    title, (titles, plots) = EXPERIMENT_TITLES[experiment_of(rows)], figures(rows)
    cards = "".join(
        f"<div>{markup.title(name)}{_embedded(drawn, 300)}</div>"
        for name, drawn in zip(titles, plots, strict=True)
    )
    body = f"<p class='headline'><b>{title}.</b> {escape(finding(rows))}</p>{key_markup(rows)}"
    return Figure(
        title, f"{body}<div class='gallery'>{cards}</div>", bundles.page_script("dom"), True
    )


def _profiles(found: list[Profile]) -> Figure:
    origin = _shared_origin(found, "profiles")
    fit, options = fit_of(origin.model), origin.options
    law = law_at(fit, _point(fit, origin), options["bounds"], pooled=True)
    shown = Profiles(law, options["level"], options["along"], found, [], {})
    body = law_caption(fit, law.point, pooled=True)
    body += heading(shown, which=listing([str(one.column) for one in found], 4))
    body += f"<p>At the chosen point, {summaries.answer(law, shown.level)}.</p>"
    body += summaries.far_warning(law) + "<div id='profiler'></div>"
    script = bundles.page_script("profile-plot") + (
        f"showSheet(document.getElementById('profiler'), {_json(drawing(law, shown))})"
    )
    return Figure(f"profiles of {_subject(fit)}", body, script)


def _embedded(drawn: figure, height: int = 260) -> str:
    drawn.update(sizing_mode="stretch_width", height=height, styles={})
    loader, slot = components(drawn)
    return f"{slot}{loader}"


def _json(value: Any) -> str:
    return json.dumps(value).replace("<", "\\u003c")
