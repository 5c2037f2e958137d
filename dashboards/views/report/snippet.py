"""A Python script that reproduces the numbers on screen. Users' text enters it only as literals."""

from typing import Any

import numpy as np
import pandas as pd

from dashboards.session.datasets import ExampleRequest, ModelRequest, TableRequest
from dashboards.session.fits import Fit
from dashboards.views.law.outcome import Outcome
from dashboards.views.relevance.results import response_of
from dashboards.views.relevance.sentences import Response
from dashboards.views.report.findings import Findings
from dashboards.views.walk.results import Exploration
from rodeo_core.clocks import Clock
from rodeo_core.origins import family_of


def script(findings: Findings) -> str:
    fit, walk = findings.fit, findings.walk
    estimator, request = fit.estimator, fit.dataset.request
    if isinstance(request, ExampleRequest) and request.withheld:
        return "# The script names the model. It appears once you commit to an answer.\n"
    imports = {type(one.estimator).__name__ for one in (fit, walk.fit)}
    groups = "" if fit.dataset.groups is None else ", groups=chosen.groups"
    if isinstance(request, ModelRequest):
        groups = groups.replace("chosen.", "")
        rows = ["", "# Start from what the model was fitted to: X, Y, and any groups or f_x."]
    elif isinstance(request, ExampleRequest):
        rows = _example(request, imports)
    else:
        rows = _table(request, imports)
    lines = [
        *rows,
        "",
        f"est = {_unfitted(fit)}",
        f"est.fit(X, Y{', f_x=model.marginal_pdf(X)' * fit.uses_known_f_x}{groups})",
        "",
    ]
    lines += _walk(walk)
    judged = findings.relevance is not None and fit.judges_pooled
    if judged or (findings.law is not None and findings.law.pooled):
        imports.add("PooledRodeo")
        lines += ["", f"pooled = PooledRodeo({_keywords(_chosen(fit.pooled()))}).fit(X, Y{groups})"]
    has_classes = family_of(estimator) == "classes"
    if judged:
        imports |= {"effects"} if has_classes else {"effects", "interactions"}
        lines += _answers(response_of(fit), has_classes)
    elif findings.relevance is not None:
        confirm = ", confirm=True" * (fit.confirms and not fit.method.confirms)
        lines += [
            "",
            f"relevance = est.relevance(n_points=200, seed=0{confirm})",
            "print(relevance.to_string())",
        ]
    if findings.walks is not None:
        lines += [
            "endings = est.relevance_map(confirm=False).endings  # of a walk at each of some rows",
            "print(endings.apply(lambda column: column.value_counts(normalize=True)).fillna(0).T)",
        ]
    bounds = "" if findings.bounds == (None, None) else f", bounds={findings.bounds!r}"
    model = "pooled" if findings.law is not None and findings.law.pooled else "est"
    if findings.law is not None:
        lines += ["", f"law = {model}.distribution(x{bounds})"]
        lines += _law(findings.law.outcome, model, findings.level)
    if findings.joint is not None:
        lines += [
            "",
            "joint = est.joint_density(x)  # dashboards.plot(joint) draws it",
            "print(joint)",
        ]
    if (found := findings.profiles) is not None:
        imports.add("profiles")
        shown = [curve.column for curve in found.curves]
        options = f"level={found.level}, along={found.along}{bounds}"
        lines.append(f"curves = profiles(pooled, x, {shown!r}, {options})")
    if findings.check is not None:
        imports.add("held_out")
        last = "confusion" if has_classes else "coverage"
        lines += [
            "",
            f"check = held_out({model}{bounds})",
            f"print(check.scores, check.errors, check.{last}, sep='\\n')",
        ]
    if estimator.columns_[-1].unit_name:
        lines.append("print('The errors are in days, and densities are per day.')")
    return "\n".join([f"from rodeo_core import {', '.join(sorted(imports))}", *lines, ""])


def _unfitted(fit: Fit) -> str:
    chosen = _chosen(fit.estimator)
    if fit.tuning.walk != "revdir":  # a pure walk's automatic start is not the class's default
        chosen["h0"] = fit.estimator.h0_
    return f"{type(fit.estimator).__name__}({_keywords(chosen)})"


def _walk(walk: Exploration) -> list[str]:
    """A mean has an estimator of its own, beside that of the law."""
    x, y = (
        part and {column: _plain(value) for column, value in part.items()}
        for part in walk.fit.split(walk.point)
    )
    left_out = "" if walk.left_out is None else f", leave_out={walk.left_out}"
    answers = [
        f"print(trace.estimate)  # {walk.trace.estimate:.4g}",
        f"print(trace.endings)  # {walk.trace.endings}",
    ]
    if not walk.fit.method.of_mean:
        return [f"x = {x!r}", f"y = {y!r}", f"trace = est.trace(x, y{left_out})", *answers]
    return [
        f"x = {x!r}",
        f"mean = {_unfitted(walk.fit)}.fit(X, Y)",
        f"trace = mean.trace(x{left_out})",
        *answers,
        "print(trace.slope, trace.slope_error)",
    ]


def _answers(response: Response, has_classes: bool) -> list[str]:
    """Findings and effects, a line per column. A printed frame would hide most of its fields."""
    fields = "row[['change', 'change_low', 'change_high']]"
    figures = fields if response.factor == 1 else f"{float(response.factor)!r} * {fields}"
    lines = [
        "relevance, changes = pooled.relevance(), effects(pooled)",
        "columns = {column.name: column for column in pooled.columns_}",
        f"subject, response = {response.subject!r}, pooled.columns_[-1]",
        "for name, row in relevance.join(changes).iterrows():",
        "    start, end = map(columns[name].write, row[['from', 'to']])",
        f"    value, low, high = {figures}",
        "    change = [response.write_change(v, (high - low) / 2) for v in (value, low, high)]",
        "    print(f'{name}: {row.finding}. From {start} to {end}, {subject}',"
        + " '=', row['class']," * has_classes,
        f"          f'changes by {{change[0]}}{response.unit} ({{change[1]}} to {{change[2]}}).',",
        "          row.season, row.gaps)",
    ]
    if not has_classes:
        lines += ["pairs = interactions(pooled)", "print(*pairs['phrase'], sep='\\n')"]
    return [
        *lines,
        "shares = est.relevance(confirm=False)  # of the walks, as tuned: no verdict",
        "print(shares[['share', 'low', 'high']].to_string())",
    ]


def _law(outcome: Outcome, model: str, level: float) -> list[str]:
    levels = [round((1 - level) / 2, 3), 0.5, round((1 + level) / 2, 3)]
    write = f"write = {model}.columns_[-1].write_number"
    if outcome.is_labelled:
        return [write, "print(dict(zip(map(write, law.values), law.probabilities[0].tolist())))"]
    if not outcome.column.unit_name:
        return [f"print(law.mean, law.quantile({levels}))"]
    name = f"{outcome.name}:"
    return [write, f"print({name!r}, write(law.mean[0]), *map(write, law.quantile({levels})[0]))"]


def _example(request: ExampleRequest, imports: set[str]) -> list[str]:
    if (model := request.model()).is_simulator:
        return [
            "",
            "# A simulator cannot be written out: `model` is the one that you gave to show.",
            f"X, Y = model.sample_frames({request.n}, seed={request.seed})",
        ]
    imports.add("examples")
    return [
        "",
        f"model = {model!r}",
        f"X, Y = model.sample({request.n}, seed={request.seed})",
    ]


def _table(request: TableRequest, imports: set[str]) -> list[str]:
    imports |= {"read_table", "select"}
    choice, upload = request.choice, request.choice.table.upload
    if upload is None:
        head, source = (
            ["from dashboards.tables import sample_path"],
            f"sample_path({choice.table.name!r})"
            + f", kinds={choice.table.read.kinds!r}" * bool(choice.table.read.kinds),
        )
    else:
        head, source = [], ", ".join(filter(None, [repr(upload.name), _keywords(upload.options)]))
    return [
        *head,
        "",
        f"frame = read_table({source}).frame",
        f"chosen = select(frame, {_keywords(request.arguments())})",
        "X, Y = chosen.X, chosen.Y",
    ]


def _chosen(estimator: Any) -> dict[str, Any]:
    defaults = type(estimator)().get_params()
    return {k: v for k, v in estimator.get_params().items() if v not in (defaults[k], None, ())}


def _keywords(arguments: dict[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in arguments.items())


def _plain(value: Any) -> Any:
    if pd.isna(value):
        return None
    if isinstance(value, Clock):
        return str(value)
    if isinstance(value, pd.Timestamp):
        return value.isoformat()
    return value.item() if isinstance(value, np.generic) else value
