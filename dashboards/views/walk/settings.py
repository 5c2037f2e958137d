"""What a walk was made with, for assets/js/pin.js to say how two walks differ."""

from hashlib import sha256

from dashboards.session.datasets import ExampleRequest, ModelRequest
from dashboards.session.values import value_text
from dashboards.ui.charts import Spec
from dashboards.ui.text import listing
from dashboards.views.glossary import WALK_NAMES
from dashboards.views.walk.results import Exploration


def settings(result: Exploration) -> Spec:
    fit, dataset, tuning = result.fit, result.fit.dataset, result.fit.tuning
    request, estimator = dataset.request, fit.estimator
    chosen = {
        "estimator": "the paper's" if tuning.estimator == "paper" else "studentized",
        "a": f"{estimator.a_:.3g}".replace("-", "−"),
        "β": f"{estimator.beta:g}",
        "h₀": f"{estimator.h0_:.3g}",
        "walk": WALK_NAMES[tuning.walk],
        "rows": f"{len(dataset.Y):,}",
        "predictors": listing(list(dataset.X), 6) if dataset.X.shape[1] else "none",
        "log scale": listing(dataset.log, 6) if dataset.log else "none",
    }
    if tuning.estimator == "paper":
        f_x = "known" if fit.uses_known_f_x else "estimated"
        chosen |= {"stop": tuning.stop, "kernel": tuning.kernel, "f_X": f_x}
    else:
        chosen["trend"] = "removed" if tuning.detrend else "kept"
    if isinstance(request, ExampleRequest):
        chosen["seed"] = str(request.seed)
        model = repr([v for k, v in vars(request).items() if k not in ("d1", "n", "seed")])
    elif isinstance(request, ModelRequest):
        model = repr(dataset.names)
    else:
        model = repr((request.choice.table.name, list(request.choice.table.kinds)))
    return {
        "model": sha256(f"{model} {list(dataset.Y)}".encode()).hexdigest(),
        "chosen": chosen,
        "w": [(name, value_text(value)) for name, value in result.point.items()],
    }
