"""Making column names unique and non-blank."""

from collections import Counter

from ._notes import Notes, listing, quoted


def unique_names(names: list[str], notes: Notes) -> list[str]:
    taken, seen = set(names), set()
    repeats: Counter[str] = Counter()
    result, changes = [], []
    for position, given in enumerate(names, 1):
        name = given
        if not given.strip() or given in seen:
            name = stem = given.strip() or f"column {position}"
            while name in taken or name == given:
                repeats[stem] += 1
                name = f"{stem} ({repeats[stem] + 1})"
            changes.append(quoted(name))
            taken.add(name)
        seen.add(given)
        result.append(name)
    if changes:
        notes.add(f"Blank or repeated column names became {listing(changes)}.")
    return result


def numbered_names(count: int) -> list[str]:
    return [f"column {position}" for position in range(1, count + 1)]
