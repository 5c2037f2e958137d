"""The commands replace what they wrote themselves, and nothing else unless it is named."""

import gzip
from pathlib import Path

import pytest

from dashboards.cli import main
from dashboards.views.lessons.lesson import Lesson

RELEASED = Path(__file__).parents[1] / "released"


@pytest.fixture
def site(tmp_path, monkeypatch):
    def write(content="old"):
        monkeypatch.setattr(Lesson, "packed", lambda _: f'"{content} content"')  # it is slow
        return main(["site", str(tmp_path)])

    return write


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def as_release_0_2_wrote_it(folder):
    for packed in (RELEASED / "site").iterdir():
        (folder / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))
    (folder / "bokeh.min.js").write_text("/* whichever version was installed */")


@pytest.mark.parametrize(
    "names", [["index.html", "lessons.js"], ["lessons.js"], ["z.html"], ["bokeh.min.js"]]
)
def test_a_site_leaves_a_users_files_alone(site, tmp_path, capsys, names):
    for name in names:
        (tmp_path / name).write_bytes(b"caf\xe9")
    before = contents(tmp_path)
    assert site() == 2 and contents(tmp_path) == before
    assert names[0] in capsys.readouterr().err


@pytest.mark.parametrize("released", [False, True])
@pytest.mark.parametrize("name", ["index.html", "threshold.html", "lessons.js"])
def test_a_site_leaves_an_edited_file_alone(site, tmp_path, released, name):
    as_release_0_2_wrote_it(tmp_path) if released else site()
    (tmp_path / name).write_bytes(b"Week 3 " + (tmp_path / name).read_bytes())
    before = contents(tmp_path)
    assert site("new") == 2 and contents(tmp_path) == before


@pytest.mark.parametrize("released", [False, True])
@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_a_site_is_refreshed_beside_other_files(site, tmp_path, released, line_end):
    as_release_0_2_wrote_it(tmp_path) if released else site()
    for name, content in contents(tmp_path).items():
        (tmp_path / name).write_bytes(
            line_end.join(content.splitlines() + [b""] * content.endswith(b"\n"))
        )
    (tmp_path / "syllabus.html").write_text("mine")
    assert site("new") == 0 and b"new content" in contents(tmp_path)["threshold.html"]
    assert contents(tmp_path)["syllabus.html"] == b"mine"


def test_a_report_that_is_not_named_replaces_only_a_report(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    command = ["report", str(RELEASED / "plots.csv"), "--y", "y", "--x", "dose", "--max-rows", "40"]
    (page := Path("report.html")).write_text("My thesis")
    assert main(command) == 2 and page.read_text() == "My thesis"
    assert "report.html" in capsys.readouterr().err
    assert main([*command, "-o", "report.html"]) == main(command) == 0
