"""What a walk was made with, for assets/js/pin.js to say how two walks differ."""

from hashlib import sha256

from dashboards.session.datasets import ExampleRequest, ModelRequest
from dashboards.session.fits import Fit
from dashboards.ui.bidi import isolated
from dashboards.ui.charts import Spec
from dashboards.ui.text import listing
from dashboards.views.glossary import WALK_NAMES
from dashboards.views.walk.results import Exploration


def provenance(fit: Fit) -> str:
    """The model or table, the seed and the tuning, for a page that stands alone."""
    request = fit.dataset.request
    if isinstance(request, ExampleRequest):
        model = request.model()
        source = (
            "A mystery: the model is withheld."
            if request.withheld
            else f"{model.title}: {model.summary}"
        )
    elif isinstance(request, ModelRequest):
        source = f"A fitted {request.name}."
    else:
        source = f"The table {request.choice.table.name}."
    return f"{source} Made with {'; '.join(f'{k}: {v}' for k, v in _chosen(fit).items())}."


def _chosen(fit: Fit) -> dict[str, str]:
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


def settings(result: Exploration) -> Spec:
    dataset, request = result.fit.dataset, result.fit.dataset.request
    if isinstance(request, ExampleRequest):
        model = repr(
            [v for k, v in vars(request).items() if k not in ("d1", "n", "seed", "withheld")]
        )
    elif isinstance(request, ModelRequest):
        model = repr(dataset.names)
    else:
        model = repr((request.choice.table.name, list(request.choice.table.kinds)))
    return {
        "model": sha256(f"{model} {list(dataset.Y)}".encode()).hexdigest(),
        "chosen": _chosen(result.fit),
        "w": [
            (isolated(name), isolated(column.write(result.point[name])))
            for name, column in zip(result.fit.names, result.fit.columns, strict=True)
        ],
    }
