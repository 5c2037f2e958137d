"""Choosing the family of y."""

from typing import Any

from rodeo_core._base.sample import Sample
from rodeo_core._tables.families.counts import Count
from rodeo_core._tables.families.family import Family
from rodeo_core._tables.families.labels import Classes, YesNo
from rodeo_core._tables.families.measurements import Continuous, Lumped
from rodeo_core._tables.families.support import Support, support_of
from rodeo_core.assumptions import Assumption

# The first that suits y is chosen. The names are part of the stored format.
_IN_ORDER: tuple[type[Family], ...] = (Classes, YesNo, Count, Lumped, Continuous)
FAMILIES = {family.name: family for family in _IN_ORDER}


def choose_family(sample: Sample, name: str = "auto") -> Family:
    """Of the sample's last column."""
    support = support_of(sample)
    if name != "auto":
        return FAMILIES[name].imposed(sample, support)
    chosen = next(family for family in _IN_ORDER if family.suits(sample, support))
    return chosen(sample.columns[-1], support)


def as_assumption(family: Family, sample: Sample) -> Assumption:
    """Why it was chosen, and what else y could be."""
    labels = " If its values are labels, read it as a category." * family.support.only_atoms
    may_be_counts = not isinstance(family, Count) and Count.allows(sample)
    return Assumption(
        "family",
        family.reason + labels,
        {"family": Continuous.name},
        alternative={"family": Count.name} if may_be_counts else {},
    )


def restored_family(sample: Sample, name: str | None, support: dict[str, Any]) -> Family:
    """Pickles before version 3 hold the support, but no name."""
    chosen = FAMILIES[name or choose_family(sample).name]
    return chosen(sample.columns[-1], Support(**support))
