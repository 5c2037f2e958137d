"""The files that ship with the app."""

from functools import cache
from pathlib import Path

from dashboards.ui.joining import join

_PACKAGE = Path(__file__).parents[1]
# A checkout keeps them beside the package; a wheel carries them inside it.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"


@cache
def asset_text(path: str) -> str:
    return (ASSETS / path).read_text(encoding="utf-8")


def scripts(*names: str) -> str:
    """These and all that they import, as one script. A page or a component calls this once."""
    return join(names, lambda name: asset_text(f"js/{name}.js"))


def styles(*names: str) -> list[str]:
    return [asset_text(f"css/{name}.css") for name in names]
