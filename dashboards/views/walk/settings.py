"""What a walk was made with, for assets/js/pin.js to say how two walks differ."""

from hashlib import sha256

from dashboards.session.datasets import ExampleRequest, ModelRequest
from dashboards.ui.bidi import isolated
from dashboards.ui.charts import Spec
from dashboards.views.captions import choices
from dashboards.views.walk.results import Exploration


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
        "chosen": choices(result.fit),
        "w": [
            (isolated(name), isolated(column.write(result.point[name])))
            for name, column in zip(result.fit.names, result.fit.columns, strict=True)
        ],
    }
