"""Every file is written whole or not at all, and a failure names it."""

import errno
import io
import os
import stat
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import pytest

import dashboards
from dashboards._writing import write_whole
from dashboards.cli import main
from dashboards.notebook.figure import Figure
from dashboards.views.lessons import site
from rodeo_core import PooledRodeo, examples

resource = pytest.importorskip("resource")

TABLE = str(Path(__file__).parents[1] / "released" / "plots.csv")
QUESTION = [TABLE, "--y", "y", "--x", "dose", "--max-rows", "40"]


@contextmanager
def room_for(size):
    """As on a full disk, a write fails part of the way."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        # Python would leave the bytecode of whatever is imported meanwhile cut short.
        with patch.object(sys, "dont_write_bytecode", True):
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def contents(folder):
    return {file.name: file.read_text() for file in folder.iterdir()}


@pytest.fixture
def page(tmp_path):
    (file := tmp_path / "page.html").write_text("old")
    return file


def test_a_failed_command_leaves_the_older_report(page, capsys):
    with room_for(1000):
        status = main(["report", *QUESTION, "-o", str(page)])
    assert status == 2 and contents(page.parent) == {"page.html": "old"}
    assert f"cdrodeo: Cannot write {page}: File too large" in capsys.readouterr().err


@pytest.mark.parametrize("kind", ["figure", "report"])
def test_a_failed_call_leaves_the_older_file(page, kind):
    model = PooledRodeo().fit(*examples.get("b", 1).sample(60, seed=0))
    with pytest.raises(OSError, match=r"page\.html") as failure, room_for(1000):
        Figure("A", "b").save(page) if kind == "figure" else dashboards.report(model, page)
    assert failure.value.errno == errno.EFBIG and contents(page.parent) == {"page.html": "old"}


def test_a_failed_site_leaves_all_of_the_older_one(tmp_path, monkeypatch, capsys):
    files = {"index.html": "old", "lessons.js": "old"}
    monkeypatch.setattr(site, "site_files", files.items)
    assert main(["site", str(tmp_path)]) == 0
    before = contents(tmp_path)
    files.update({"index.html": "new", "lessons.js": "new" * 1000})
    with room_for(1000):
        status = main(["site", str(tmp_path)])
    assert status == 2 and contents(tmp_path) == before
    assert "lessons.js" in capsys.readouterr().err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no device that is always full")
@pytest.mark.parametrize("command", [["predict", "--rows", TABLE], ["relevance"]])
def test_a_failure_of_standard_output_is_named(command, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    words = [sys.executable, "-m", "dashboards.cli", command[0], *QUESTION, *command[1:]]
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.stderr.endswith("cdrodeo: Cannot write standard output: No space left on device.\n")
    assert done.returncode == 2


def test_predictions_that_are_cut_short_are_not_taken_for_whole(page, monkeypatch, capsys):
    with page.open("wb", buffering=0) as unbuffered, monkeypatch.context() as patched:
        patched.setattr(sys, "stdout", io.TextIOWrapper(unbuffered))
        with room_for(1000):
            status = main(["predict", *QUESTION, "--rows", TABLE])
    assert status == 2 and "standard output" in capsys.readouterr().err


def test_a_replaced_file_keeps_its_permissions_and_a_new_one_gets_the_usual(page):
    new, usual = page.with_name("new.html"), page.stat().st_mode
    page.chmod(0o640)
    os.utime(page, (0, 0))
    write_whole({page: "é", new: "é"})
    assert page.read_bytes() == new.read_bytes() == "é".encode()
    assert stat.S_IMODE(page.stat().st_mode) == 0o640 and new.stat().st_mode == usual
    assert page.stat().st_mtime > 0


@pytest.mark.parametrize("target", ["page.html", "absent.html"])
def test_a_link_stays_a_link(page, target):
    (link := page.with_name("link.html")).symlink_to(target)
    write_whole({link: "new"})
    assert link.is_symlink() and page.with_name(target).read_text() == "new"


def test_a_pipe_stays_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_whole({pipe: "new"})
        assert reader.read() == "new" and pipe.is_fifo()


def test_standard_output_is_written_to_even_if_it_is_a_file(page):
    code = "import dashboards._writing as w; w.write_whole({w.Path('/dev/stdout'): ' new'})"
    with page.open("a") as output:
        subprocess.run([sys.executable, "-c", code], stdout=output, check=True)
        output.write(" last")
    assert page.read_text() == "old new last"


def refusing(monkeypatch, refused):
    """Permissions, which would not stop root."""
    opening = Path.open

    def open_unless_refused(path, mode="r", *more, **named):
        if refused(path, mode):
            raise PermissionError(errno.EACCES, "Permission denied")
        return opening(path, mode, *more, **named)

    monkeypatch.setattr(Path, "open", open_unless_refused)


def test_a_read_only_file_is_not_replaced(page, monkeypatch):
    refusing(monkeypatch, lambda path, mode: path == page and mode != "r")
    with pytest.raises(PermissionError, match=r"page\.html: Permission denied"):
        write_whole({page: "new"})
    assert contents(page.parent) == {"page.html": "old"}


@pytest.mark.parametrize("obstacle", ["closed folder", "mounted file"])
def test_a_file_that_cannot_be_swapped_is_rewritten_once_there_is_room(page, monkeypatch, obstacle):
    def busy(*_):
        raise OSError(errno.EBUSY, "Device or resource busy")

    if obstacle == "closed folder":
        refusing(monkeypatch, lambda path, _: path != page)
    else:
        monkeypatch.setattr(Path, "replace", busy)
    with pytest.raises(OSError, match=r"page\.html"), room_for(1000):
        write_whole({page: "new" * 1000})
    assert contents(page.parent) == {"page.html": "old"}
    for text in ("longer", "n"):
        write_whole({page: text})
        assert contents(page.parent) == {"page.html": text}
