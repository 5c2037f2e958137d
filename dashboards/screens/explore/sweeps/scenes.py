"""All that assets/js/sweeps.js draws of Tuning or the Map, as plain data."""

from typing import Any

from dashboards.screens.explore.sweeps import map_plots, tuning_plots, words
from dashboards.screens.explore.sweeps.plane import Map, readable
from dashboards.screens.explore.sweeps.rates import Rates
from dashboards.screens.explore.sweeps.tuning import SYMBOLS, Sweep
from dashboards.ui.bidi import isolated_markup
from dashboards.ui.charts import Spec
from dashboards.views.captions import caption_of


def _figure(name: str, plot: Spec, key: str = "") -> dict[str, Any]:
    return {"name": name, "plot": plot, "key": key}


def tuning_scene(sweep: Sweep, rates: Rates, counting: bool = True) -> dict[str, Any]:
    """With the rates that have been found so far. Unless `counting`, no more are on their way."""
    figures = []
    if (path := sweep.path) is not None:
        figures += [
            _figure(
                "bandwidths", tuning_plots.bandwidths(sweep, path), words.bandwidths_key(sweep)
            ),
            _figure("estimates", tuning_plots.estimates(sweep, path)),
        ]
    title, aside = words.rates_heading(sweep)
    if rates.grid and not counting and rates.at(sweep.current) is None:
        aside = "not counted yet"
    shares = tuning_plots.shares(sweep, rates) | {"title": title, "key": aside * bool(rates.grid)}
    return {
        "view": "tuning",
        "caption": caption_of(sweep.fit, sweep.point),
        "lead": isolated_markup(words.sweep_lead(sweep)),
        "checks": None,
        "settable": sweep.is_settable,
        "settings": list(SYMBOLS.items()),
        "swept": sweep.swept,
        "pickers": [],
        "figures": [*figures, _figure("rates", shares, words.rates_key(sweep, rates))],
    }


def map_scene(found: Map) -> dict[str, Any]:
    """A table has no truth, and so a plot less."""
    names, truth = found.fit.names, found.truth
    estimate = map_plots.heights(found, "The estimate", found.plane.estimate)
    figures = [
        _figure("endings", map_plots.endings(found), words.endings_key(found)),
        _figure("estimate", estimate, words.colour_key(found, clipped=truth is not None)),
    ]
    if truth is not None:
        plot = map_plots.heights(found, "The truth", truth)
        figures.append(_figure("truth", plot, words.colour_key(found)))
    return {
        "view": "map",
        "caption": caption_of(found.fit, found.point),
        "lead": isolated_markup(words.map_lead(found)),
        "checks": words.map_checks(found) if found.doubted else None,
        "settable": True,
        "settings": [],
        "swept": "",
        "pickers": [
            {"name": "focus", "options": readable(found.fit), "chosen": found.column},
            {"name": "across", "options": names, "chosen": found.across.name},
            {"name": "up", "options": names, "chosen": found.up.name},
        ],
        "figures": figures,
    }
