"""What a figure or a page says of its source when it stands alone: data, size, seed and tuning."""

from collections.abc import Mapping
from html import escape
from typing import Any, NotRequired, TypedDict

from dashboards.session.datasets import ExampleRequest, ModelRequest
from dashboards.session.fits import Fit
from dashboards.ui.bidi import isolated
from dashboards.ui.text import listing
from dashboards.views.glossary import WALK_NAMES
from rodeo_core.examples import Example


class Caption(TypedDict):
    """assets/js/picture-finder.js gives each figure the nearest one before it."""

    caption: str
    subject: str  # in the name of a saved file
    aside: NotRequired[str]  # under the title of a figure that has no such words of its own


def as_markup(caption: Caption) -> str:
    """It takes no room on the page."""
    parts = " ".join(f'data-{name}="{escape(str(text))}"' for name, text in caption.items())
    return f"<span {parts}></span>"


def caption_of(fit: Fit, point: Mapping[str, Any] = {}, pooled: bool = False) -> Caption:
    """`point` is w, where a figure depends on it. The `pooled` model has no tuning."""
    dataset, chosen = fit.dataset, choices(fit)
    source, subject = _source(fit)
    predictors, facts = chosen.pop("predictors"), [f"n = {chosen.pop('rows')}"]
    if isinstance(dataset.request, ExampleRequest):
        facts = [f"d₁ = {dataset.X.shape[1]}", *facts, f"seed {chosen.pop('seed')}"]
    else:
        source += f" Response: {listing(list(dataset.Y))}; predictors: {predictors};"
    told = [
        f"{name} = {value}" if name in ("a", "β", "h₀") else f"{name}: {value}"
        for name, value in chosen.items()
        if (name, value) != ("log scale", "none")
    ]
    tuning = "estimator: pooled, which needs no tuning" if pooled else ", ".join(told)
    text = f"{source} {', '.join(facts)}; {tuning}.{_place(fit, point)}"
    return {"caption": isolated(text), "subject": subject}


def _place(fit: Fit, point: Mapping[str, Any]) -> str:
    values = [
        f"{name} = {column.write(point[name])}"
        for name, column in zip(fit.names, fit.columns, strict=True)
        if name in point
    ]
    return f" At {listing(values, 8)}." if values else ""


def law_caption(fit: Fit, point: Mapping[str, Any], pooled: bool = False) -> str:
    """As markup, for a figure over all y at the point's x."""
    return as_markup(caption_of(fit, {name: point[name] for name in fit.dataset.X}, pooled))


def sample_caption(model: Example, n: int, seed: int | str) -> str:
    """For rows that were drawn without a `Fit`."""
    return f"{model.title}: {model.summary} n = {n:,}, seed {seed}."


def provenance(fit: Fit) -> str:
    """The same with every setting, for a page."""
    return f"{_source(fit)[0]} Made with {'; '.join(f'{k}: {v}' for k, v in choices(fit).items())}."


def _source(fit: Fit) -> tuple[str, str]:
    """In a sentence, and in a word or two."""
    request = fit.dataset.request
    if isinstance(request, ModelRequest):
        return f"A fitted {request.name}.", listing(list(fit.dataset.Y))
    if not isinstance(request, ExampleRequest):
        name = request.choice.table.name
        return f"The table {name}.", name.rsplit(".", 1)[0]
    if request.withheld:
        return "A mystery: the model is withheld.", "mystery"
    model = request.model()
    subject = f"example {request.name}" if request.mystery is None else "mystery"
    return f"{model.title}: {model.summary}", subject


def choices(fit: Fit) -> dict[str, str]:
    """Each setting in words, by its name."""
    dataset, tuning = fit.dataset, fit.tuning
    request, estimator = dataset.request, fit.estimator
    logs = [name for name in dataset.log if name in fit.names]  # a mean is that of y itself
    chosen = {
        "estimator": fit.method.words.short,
        "a": f"{estimator.a_:.3g}".replace("-", "−"),
        "β": f"{estimator.beta:g}",
        "h₀": f"{estimator.h0_:.3g}",
        "walk": WALK_NAMES[tuning.walk],
        "rows": f"{len(dataset.Y):,}",
        "predictors": listing(list(dataset.X), 6) if dataset.X.shape[1] else "none",
        "log scale": listing(logs, 6) if logs else "none",
    }
    options = {
        "stop": {"stop": tuning.stop},
        "kernel": {"kernel": tuning.kernel},
        "f_x": {"f_X": "known" if fit.uses_known_f_x else "estimated"},
        "detrend": {"trend": "removed" if tuning.detrend else "kept"},
    }
    for knob in fit.method.knobs:
        chosen |= options[knob]
    if isinstance(request, ExampleRequest):
        chosen["seed"] = str(request.seed)
    return chosen
