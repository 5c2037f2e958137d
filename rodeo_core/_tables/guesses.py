"""Every guess that went into a table's fit, each with the argument that overrules it."""

from rodeo_core._tables.table import Table
from rodeo_core.assumptions import Assumption


def assumptions_of(table: Table, otherwise: str = "") -> tuple[Assumption, ...]:
    """`otherwise` is the answer for independent rows, where it differs."""
    sample, blocks, found = table.sample, table.blocks, []
    if table.rows_are_guessed:
        found.append(Assumption("rows", " ".join(blocks.notes), {"groups": False}, otherwise))
    found += [Assumption("rows", question) for question in blocks.questions]
    if sample.d > sample.d1 + 1:
        return tuple(found)
    if table.choices.family == "auto" and (reason := table.family.reason):
        found.append(Assumption("family", reason, {"family": "continuous"}))
    if table.indicators:
        return tuple(found)
    centred = table.centred(None)
    if centred.sample.columns[-1].log and not sample.columns[-1].log:
        text = (
            f"{sample.names[-1]!r} is modelled on a log scale, which suits it. Smooth curves "
            "describe it clearly better there. Effects that multiply are then no interaction."
        )
        found.append(Assumption("scale", text, {"auto_log": False}))
    if notes := table.outlier_notes or centred.outliers.notes(sample, range(sample.n)):
        found.append(Assumption("outliers", " ".join(notes), {"keep_outliers": True}))
    return tuple(found)
