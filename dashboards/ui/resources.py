"""The files that ship with the app."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A checkout keeps them beside the package; a wheel carries them inside it.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"


@cache
def asset_text(path: str) -> str:
    return (ASSETS / path).read_text(encoding="utf-8")


def scripts(*names: str) -> str:
    """One after the other, so that each can use what those before it define."""
    return "\n".join(asset_text(f"js/{name}.js") for name in names)


def styles(*names: str) -> list[str]:
    return [asset_text(f"css/{name}.css") for name in names]
