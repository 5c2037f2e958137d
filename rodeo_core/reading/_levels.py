"""Merging the spellings of one level, such as Bern and BERN."""

import re
from collections import defaultdict

import pyarrow as pa
import pyarrow.compute as pc

from ._notes import Notes, listing, quoted

_MOST_LEVELS = 20_000
_GENOTYPE = re.compile(r"(?:([a-z])[/|]?\1[-/;,]?)+")
_SHORT_WORDS = ("no", "ok", "ja", "si")
# Full-width letters and digits, as East Asian keyboards type them. NFKC would make m² m2 too.
_NARROWED = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}


def level_key(text: str) -> str:
    """Equal for texts that differ only in spaces, width, a final stop, or meaningless case."""
    bare = re.sub(r"(?<!\d) | (?!\d)", "", " ".join(text.translate(_NARROWED).split()))
    if re.search(r"[^\W\d]", bare) and not bare.endswith(".."):
        bare = bare.removesuffix(".")
    folded, letters = bare.casefold(), sum(map(str.isalpha, bare))
    is_symbol = letters <= 2 or (letters == 3 and re.search("[a-z][A-Z]", bare))  # as mPa is
    keeps_case = (is_symbol and folded not in _SHORT_WORDS) or _GENOTYPE.fullmatch(folded)
    return bare if keeps_case else folded


def merge_levels(name: str, cells: pa.Array, notes: Notes) -> pa.Array:
    """Each level in its most common spelling. Identifiers and free text are left alone."""
    counted = pc.value_counts(cells.drop_null())
    if len(counted) > min(_MOST_LEVELS, max(50, len(cells) / 2)):
        return cells
    spellings = defaultdict(list)
    for entry in sorted(counted.to_pylist(), key=lambda entry: -entry["counts"]):
        spellings[level_key(entry["values"])].append(entry["values"])

    by_case = defaultdict(list)
    for key, (usual, *_) in spellings.items():
        by_case[key.casefold()].append(quoted(usual))
    if apart := next((texts for texts in by_case.values() if len(texts) > 1), None):
        remark = f"codes such as {listing(apart)} were kept apart, as their case may mean something"
        notes.on_column(name, remark)

    merged = {other: usual for usual, *others in spellings.values() for other in others}
    if not merged:
        return cells
    shown = listing([f"{quoted(other)} as {quoted(usual)}" for other, usual in merged.items()])
    notes.on_column(name, f"spellings of one level were merged, reading {shown}")
    places = pc.index_in(cells, pa.array(list(merged)))
    return pc.coalesce(pa.array(list(merged.values())).take(places), cells)
