"""Joins ES modules into one script, since neither Panel nor a page in a folder can load several."""

import re
from collections.abc import Callable, Iterable

_IMPORT = re.compile(r'^import (?:\{([\w\s,$]*)\} from )?"\./([\w-]+)\.js"\n', re.MULTILINE)
_DECLARATION = re.compile(
    r"^(export )?(?:async )?(?:function\*?|class|const|let) ([\w$]+)", re.MULTILINE
)
_ENTRY = "render"  # the one export that Panel asks of a component


def join(names: Iterable[str], read: Callable[[str], str]) -> str:
    """Each script once, after those it imports. All share one scope, so names must differ."""
    sources: dict[str, str] = {}
    ordered: list[str] = []

    def add(name: str) -> None:
        if name in sources:
            return
        sources[name] = read(name)
        for wanted, other in _IMPORT.findall(sources[name]):
            add(other)
            exports = {word for export, word in _DECLARATION.findall(sources[other]) if export}
            if missing := set(wanted.replace(",", " ").split()) - exports:
                raise ValueError(f"{other}.js does not export {min(missing)!r} for {name}.js.")
        ordered.append(name)

    for name in names:
        add(name)
    homes: dict[str, str] = {}
    for name in ordered:
        for _, word in _DECLARATION.findall(sources[name]):
            if homes.setdefault(word, name) != name:
                raise ValueError(f"Both {homes[word]}.js and {name}.js declare {word}. Rename one.")
    return "\n".join(_plain(name, sources[name]) for name in ordered)


def _plain(name: str, source: str) -> str:
    text = _DECLARATION.sub(
        lambda found: found[0] if found[2] == _ENTRY else found[0].removeprefix("export "),
        _IMPORT.sub("", source),
    )
    if left := re.search(rf"^(import\b|export\b(?!.* {_ENTRY}\b)).*", text, re.MULTILINE):
        raise ValueError(
            f'{name}.js: cannot join `{left[0]}`. Write `import {{a, b}} from "./other.js"`, '
            "and put `export` before a declaration."
        )
    return text
