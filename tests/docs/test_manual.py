"""The manual's Python blocks run, each page from top to bottom as a reader would type it.

To exempt a block, put `<!-- not run: the reason -->` on the line above it. It is then only
compiled, and shows among the skipped tests.
"""

import re
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest
from docs.public import PAGES, ROOT
from markdown_it import MarkdownIt


class Block(NamedTuple):
    page: Path
    line: int
    source: str
    excuse: str | None

    def compiled(self):
        # The blank lines make a traceback point at the page's own line.
        return compile("\n" * self.line + self.source, str(self.page), "exec")


def blocks_of(page):
    text = page.read_text("utf-8")
    lines = ["", *text.split("\n")]  # so that a fence's index gives the line above it
    for token in MarkdownIt().parse(text):
        if token.type == "fence" and token.info.lower().startswith("py"):
            excuse = re.fullmatch(r"\s*<!-- not run: (.+) -->", lines[token.map[0]])
            yield Block(page, token.map[0] + 1, token.content, excuse and excuse[1])


BLOCKS = [block for page in PAGES for block in blocks_of(page)]


def test_the_blocks_are_found():
    assert {"README.md", "library.md"} <= {block.page.name for block in BLOCKS if not block.excuse}


@pytest.mark.parametrize("page", sorted({block.page for block in BLOCKS}), ids=lambda p: p.name)
def test_a_page_runs(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "assets/samples", tmp_path / "assets/samples")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for block in BLOCKS:
        if block.page == page and not block.excuse:
            exec(block.compiled(), namespace)


@pytest.mark.parametrize(
    "block", [block for block in BLOCKS if block.excuse], ids=lambda block: block.page.name
)
def test_an_exempt_block_is_python_at_least(block):
    block.compiled()
    pytest.skip(f"{block.page.name}, line {block.line}, is not run: {block.excuse}")
