"""A figure as a page of its own, which a notebook shows in a frame."""

import gzip
from base64 import b64encode
from dataclasses import dataclass
from html import escape
from os import PathLike
from pathlib import Path
from string import Template

from dashboards._writing import write_whole
from dashboards.ui.bidi import isolated_markup
from dashboards.ui.resources import asset_text, styles
from dashboards.views import bundles


@dataclass(frozen=True, repr=False)
class Figure:
    """It shows as the last line of a notebook's cell. Neither it nor its file needs a network."""

    title: str
    _body: str
    _script: str = ""
    _needs_bokeh: bool = False

    def save(self, path: str | PathLike[str]) -> None:
        """Write one HTML file."""
        write_whole({html_path(path): self._page()})

    def __repr__(self) -> str:
        return f"<Figure: {self.title}. It shows in a notebook; .save('figure.html') writes it.>"

    def _repr_html_(self) -> str:
        # Each output is whole, since a script shared between cells would go with the cell that
        # held it. Compression pays for that.
        packed = b64encode(gzip.compress(self._page().encode(), 6, mtime=0)).decode()
        loader = Template(asset_text("frame.html")).substitute(packed=packed)
        return (
            f'<iframe title="{escape(self.title)}" srcdoc="{escape(loader)}" '
            'style="width:100%;height:640px;border:0;background:#fff"></iframe>'
        )

    def _page(self) -> str:
        return Template(asset_text("figure.html")).substitute(
            title=escape(self.title),
            styles="".join([*bundles.STYLES, *styles("effects")]),
            bokeh=bundles.bokeh_script() if self._needs_bokeh else "",
            body=isolated_markup(self._body),
            script=self._script,
        )


def html_path(path: str | PathLike[str]) -> Path:
    file = Path(path).expanduser()
    if file.suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"Cannot write {file}: this is a web page, so end its name with .html.")
    if file.is_dir() or not file.parent.is_dir():
        raise ValueError(f"Cannot write {file}: name a file in a folder that exists.")
    return file
