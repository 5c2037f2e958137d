"""What the leftover test would answer if rows that were taken for dependent were not."""

import numpy as np

from rodeo_core._base.results import some
from rodeo_core._base.threads import serial_blas
from rodeo_core._tables.blocks.blocks import Blocks
from rodeo_core._tables.evidence.leftovers import Leftovers
from rodeo_core._tables.evidence.trials import JUST_SHORT, Tested
from rodeo_core._tables.table import Table
from rodeo_core.progress import current_watch


@serial_blas()
def if_independent(table: Table, found: Tested, n_jobs: int | None) -> str:
    """In a sentence. It is empty unless a verdict or a sign would clearly differ."""
    sample, apart = table.sample, Blocks(np.arange(table.sample.n))
    scores, turned = np.zeros(sample.d1), []
    for response in table.responses.values():
        plain = Leftovers(response.centred(n_jobs), apart)
        for j, own in enumerate(found.measured):
            current_watch().check()
            other = plain.of(j, own.along if j in found.relevant else ())
            scores[j] = max(scores[j], other.z)
            if (
                own.effect.signed
                and response is table
                and min(own.evidence.z, other.z) >= found.cut
            ):
                at = plain.shapes[j](own.effect.ends, other.degree)
                change = other.slopes.interval(at[1] - at[0])
                if (
                    max(change.low * own.effect.change.value, change.high * own.effect.change.value)
                    < 0
                ):
                    turned.append(j)
    gained = [j for j in np.flatnonzero(scores >= found.cut).tolist() if j not in found.relevant]
    lost = [
        j
        for j, own in enumerate(found.measured)
        if own.evidence.z >= found.cut > scores[j] + JUST_SHORT
    ]
    changes = {
        "would be relevant too": gained,
        "would not be relevant": lost,
        "would act the opposite way": turned,
    }
    told = [
        f"{some([repr(sample.names[j]) for j in columns], 5)} {what}"
        for what, columns in changes.items()
        if columns
    ]
    return f"If the rows were independent, {'; and '.join(told)}." * bool(told)
