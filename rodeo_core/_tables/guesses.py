"""Every guess that went into a table's fit, each with the argument that overrules it."""

from rodeo_core._tables.families.choice import as_assumption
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
    if table.choices.family == "auto" and table.family.reason:
        found.append(as_assumption(table.family, sample))
    if table.indicators:
        return tuple(found)
    if note := scale_note(table):
        found.append(Assumption("scale", note, {"auto_log": False}))
    if notes := table.outlier_notes or table.centred(None).outliers.notes(sample, range(sample.n)):
        found.append(Assumption("outliers", " ".join(notes), {"keep_outliers": True}))
    return tuple(found)


def scale_note(table: Table) -> str:
    """Empty unless the fit chose a log scale for y by itself."""
    given, used = table.sample.columns[-1], table.centred(None).sample.columns[-1]
    if given.log or not used.log:
        return ""
    return (
        f"{given.name!r} is modelled on a log scale, which suits it. Smooth curves describe it "
        "clearly better there. Effects that multiply are then no interaction."
    )
