"""What an experiment's figures and files say of their source."""

from html import escape

import pandas as pd

from dashboards.session.state import EXPERIMENT_TITLES
from dashboards.ui.text import listing
from dashboards.views.captions import Caption, as_markup
from dashboards.views.experiments.keys import key
from dashboards.views.experiments.rows import experiment_of
from rodeo_core import examples
from rodeo_core.diagnosis import Diagnosis


def key_markup(rows: pd.DataFrame) -> str:
    """It stands before the figures, and holds their caption."""
    return f"<p class='muted'>{escape(key(rows))}</p>{as_markup(caption(rows))}"


def caption(rows: pd.DataFrame) -> Caption:
    models = [
        examples.get(name).title if name in examples.NAMES else f"The model “{name}”"
        for name in rows["example"].unique()
    ]
    facts = [_span("d₁", rows["d1"])] if "d1" in rows else []
    facts.append(_span("n", rows["n"]))
    if "sample" in rows:
        seeds = sorted(rows["sample"].unique())
        several = f"{len(seeds)} samples, with seeds {seeds[0]} to {seeds[-1]}"
        facts.append(several if len(seeds) > 1 else f"seed {seeds[0]}")
        tuning = "Settings that do not vary are automatic."
    else:  # detection_rates counts its samples itself, and may be given a tuned estimator
        facts.append(f"{Diagnosis.n_samples} samples at each value")
        tuning = "Settings that do not vary are the estimator's own."
    return {
        "caption": f"{listing(models)}. {'; '.join(facts)}. {tuning}",
        "subject": file_stem(rows),
        "aside": f"{EXPERIMENT_TITLES[experiment_of(rows)]}. {key(rows)}",
    }


def file_stem(rows: pd.DataFrame) -> str:
    """After the library's function that made them."""
    return str(rows["experiment"].iloc[0]).replace("_", "-")


def _span(symbol: str, values: pd.Series) -> str:
    low, high = values.min(), values.max()
    return f"{symbol} = {low:,.0f}" + f" to {high:,.0f}" * int(high > low)
