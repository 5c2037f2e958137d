"""The last lessons' figures: which columns of a table matter."""

from html import escape
from typing import Any

import numpy as np
import pandas as pd

from dashboards.session import fits
from dashboards.session.cache import kept
from dashboards.session.datasets import TableRequest, load
from dashboards.session.fits import Fit, Tuning
from dashboards.session.tables import open_sample
from dashboards.ui import charts, markup
from dashboards.ui.charts import Spec
from dashboards.ui.palette import INK, column_colours
from dashboards.ui.text import listing
from dashboards.views.lessons import formulas
from dashboards.views.lessons.lesson import example
from dashboards.views.relevance.results import ESTIMATORS
from dashboards.views.relevance.sentences import label_and_reason, relevant_columns
from rodeo_core import PooledRodeo


def shares(n: int, seed: int) -> Spec:
    settings = {"example": "correlated", "d1": 6, "n": n, "seed": seed}
    fit, link = example(**settings, estimator="studentized", tab="relevance")
    names = list(fit.dataset.X)

    def bars(estimator: str) -> Spec:
        found = fit.by(estimator).shares()
        share, places = found.table["share"][names].to_numpy(), list(range(len(names)))
        return charts.plot(
            ESTIMATORS[estimator],
            f"they call {listing(sorted(relevant_columns(found)) or ['no column'])} relevant",
            charts.axis("", -0.6, len(names) - 0.4, ticks=list(enumerate(names))),
            charts.axis("rows at which it narrowed", 0, 1.1, [(0, "0"), (0.5, "50%"), (1, "100%")]),
            bars=charts.layer(
                "VBar",
                x=places,
                top=share,
                width=0.7,
                fill_color=[fit.dataset.colours[name] for name in names],
                line_color=None,
            ),
            names=charts.words(places, share, [f"{s:.0%}" for s in share], text_align="center"),
            chance=charts.layer("HSpan", y=[found.yardstick], line_color=INK, line_dash=(7, 4)),
        )

    return {
        "plots": [bars("paper"), bars("studentized") | {"spoiler": True}],
        "note": "Dashed: how often a column may narrow by luck. A bar must clearly pass it.",
        "formula": formulas.studentized(n),
        "link": link,
    }


@kept
def _penguins() -> tuple[Fit, PooledRodeo, Any]:
    """Also a model of half the rows, and a mask of the others."""
    dataset = load(TableRequest(open_sample("penguins"), 5_000))
    fit = fits.fit(dataset, Tuning("studentized"))
    assert fit is not None
    seen = np.random.default_rng(0).permutation(len(dataset.Y)) % 2 == 0
    return fit, PooledRodeo().fit(dataset.X[seen], dataset.Y[seen]), ~seen


def twin(column: str, seed: int) -> Spec:
    fit, model, unseen = _penguins()
    X, mass = fit.dataset.X, fit.dataset.Y.iloc[:, 0]
    rng, others = np.random.default_rng(seed), [name for name in X if name != column]
    shuffled = X[column].astype(str).groupby([X[name] for name in others], observed=True)
    versions = {"real": X, "twin": X.assign(**{column: shuffled.transform(rng.permutation)})}
    plots = []
    for version, table in versions.items():
        miss = np.abs(model.predict(table[unseen]) - mass[unseen]).mean()
        title = f"The real {column}" if version == "real" else "Its twin"
        plot = _masses(
            title,
            f"guesses of mass are off by {miss:.0f} g on average",
            table[column],
            mass,
            X["species"],
        )
        plots.append(plot | {"spoiler": version == "twin"})
    rows = [
        [
            name,
            f"{row['share']:.0%}",
            ": ".join(label_and_reason(row["finding"], row["reason"])).replace("response", "mass"),
        ]
        for name, row in fit.relevance().table.iterrows()
    ]
    key = " ".join(
        f"<span style='color:{colour}'>●</span> {escape(name)}"
        for name, colour in _species_colours(X["species"]).items()
    )
    return {
        "plots": plots,
        "note": f"Real species: {key}. Bars are averages.",
        "table": markup.table(["Column", "Rows narrowed", "Finding"], rows, "wrapping"),
        "link": "v=1&tab=relevance&data=sample&sample=penguins",
    }


def _species_colours(species: pd.Series) -> dict[str, str]:
    return column_colours(sorted(set(species)), [])


def _masses(title: str, key: str, levels: pd.Series, mass: pd.Series, species: pd.Series) -> Spec:
    places, names = pd.factorize(levels.astype(str), sort=True)
    spread = np.random.default_rng(0).uniform(-0.3, 0.3, len(places))
    middles, means = np.arange(len(names), dtype=float), mass.groupby(places).mean().to_numpy(float)
    colours = [_species_colours(species)[name] for name in species]
    return charts.plot(
        title,
        key,
        charts.axis("", -0.6, len(names) - 0.4, ticks=list(enumerate(names))),
        charts.axis("body mass in g", 2500, 6500),
        rows=charts.dots(places + spread, mass.to_numpy(float), colours, 6, fill_alpha=0.7),
        means=charts.layer(
            "Segment",
            x0=middles - 0.42,
            x1=middles + 0.42,
            y0=means,
            y1=means,
            line_color=INK,
            line_width=4,
        ),
    )
