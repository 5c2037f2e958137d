"""A user's program against release 0.1.0: every name in that release's docs/library.md.

Never edit it to suit a change. `run` returns numbers, which answers.json holds as 0.1.0 gave them.
"""

from threading import Event

import joblib
import pandas as pd

import rodeo_core
from rodeo_core import (
    CDRodeo,
    StudentizedRodeo,
    examples,
    experiments,
    held_out,
    monitor,
    read_table,
    select,
    tune,
)


def run(concrete):
    return _table(concrete) | _paper() | _experiments()


def _table(path):
    table = read_table(path)
    chosen = select(table.frame, y="compressive_strength")
    assert list(table.notes) == [] and isinstance(chosen.notes, list)
    # The file is sorted by study. Shuffled and without repeats, any split of it is a plain one.
    rows = chosen.X.drop_duplicates().sample(400, random_state=0).index
    X, Y = chosen.X.loc[rows], chosen.Y.loc[rows]
    est = StudentizedRodeo(1, 0.8, 1, True, walk="revdir", detrend=False, log=["age"], n_jobs=-1)
    est = est.fit(X, y=Y)
    x, y = X.iloc[0], Y.iloc[0, 0]

    ranks, found = est.relevance(), est.relevance_map()
    assert set(ranks["verdict"]) <= {"relevant", "unclear", "no evidence"}
    law = est.distribution(X[:3], bounds=(0, None))
    assert law.pdf.shape == law.cdf.shape == (3, len(law.grid))
    check, ranked = held_out(est), tune(est)
    assert check.scores.shape == (2, 2) and 0.7 < check.coverage[0.9] <= 1 and check.on_bound == 0
    assert ((check.pit >= 0) & (check.pit <= 1)).all()
    best = ranked.iloc[0]
    assert est.retuned(a=best["a"], detrend=best["detrend"]).score(X[:50], y=Y[:50]) > -4.5

    trace, cut = est.trace(x, y), est.slices(x, y)[0]
    probe = est.probe(X[:2], Y[:2], trace.bandwidth)
    assert len(trace.to_frame()) == 9 * len(trace.steps) and len(cut.to_frame()) == len(cut.grid)
    assert trace.stop_reason in ("settled", "floor", "emergency") and len(trace.readings) == 9
    return {
        "pdf": est.pdf(X=X[:5], Y=Y[:5]),
        "bandwidths": est.bandwidths(X=X[:2], Y=Y[:2]),
        "score": est.score(X[:20], Y[:20]),
        "trace": [trace.estimate, *trace.bandwidth],
        "slice": [
            part[::15] for part in (cut.grid, cut.estimate, cut.standard_error, cut.bandwidth)
        ],
        "landscape": est.landscape(x, y, column="cement")["evidence"][::20],
        "probe": [*probe.estimate, *probe.z[0], *probe.threshold[0]],
        "shares": ranks.loc[X.columns, ["share", "low", "high"]],
        "map": [*found.table.loc[X.columns, "share"], *found.decoys["share"], *found.ratios.mean()],
        "where": found.where("age")["share"],
        "mean": law.mean,
        "modes": [modes[0] for modes in law.modes],
        "quantile": law.quantile([0.05, 0.5, 0.95]),
        "hdr": law.hdr(level=0.9)[0],
        "sample": law.sample(k=2, seed=1),
        "law at y": [law.pdf_at(y=40), law.cdf_at(y=40)],
        "pure walk": StudentizedRodeo(walk="direct", h0=None).fit(X, Y).pdf(X[:2], Y[:2]),
        "plain density": StudentizedRodeo().fit(X=None, y=Y).pdf(None, [20, 40]),
    }


def _paper():
    assert {"a", "b", "c", "correlated", "spread", "bimodal"} <= set(examples.NAMES)
    model = examples.get("b", d1=3)
    X, Y = model.sample(3000, seed=0)
    paper = CDRodeo(standardize=False).fit(X, Y, f_x=model.marginal_pdf(X))
    chained = CDRodeo(0.5, 0.7, 0.4, 1e-4, True, kernel="biweight", exact_chain=True, n_jobs=1)
    assert chained.forecast_fit_seconds(X[:500], y=Y[:500]) > 0

    seen, stop = [], Event()
    with monitor(progress=seen.append, cancel=stop), joblib.parallel_config(backend="threading"):
        ranks = paper.relevance()
        stop.set()
        try:
            paper.relevance()
        except rodeo_core.Cancelled:
            seen.append("cancelled")
    assert seen[-1] == "cancelled" and len(seen) > 1
    return {
        "example": [*model.pdf([0, 0, 0], 0), "x1" in model.relevant],
        "paper": paper.pdf([0, 0, 0], 0),
        "paper's shares": ranks.sort_index()["share"],
        "paper's verdicts": ranks.sort_index()["verdict"] == "relevant",
        "order four": paper.retuned(kernel="gaussian4", walk="reverse").pdf([0, 0, 0], 0),
        "chain": chained.fit(X[:500].tolist(), Y[:500]).pdf([0, 0, 0], 0),
    }


def _experiments():
    arrived = []
    rows = experiments.error_vs_beta(n=1000, n_samples=1, on_rows=arrived.append)
    assert len(pd.concat(arrived)) == len(rows)
    others = "error_vs_a error_vs_h0 irrelevant_columns curse_of_dimensionality error_vs_n"
    assert all(
        callable(getattr(experiments, name)) for name in [*others.split(), "reconstructions"]
    )
    return {"experiment": rows["estimate"][:8]}
