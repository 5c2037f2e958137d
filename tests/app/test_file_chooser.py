import tracemalloc
from base64 import b64encode

import pytest

from dashboards.ui.file_chooser import FileChooser


@pytest.fixture
def received():
    return []


@pytest.fixture
def chooser(received):
    return FileChooser(lambda *file: received.append(file), max_bytes=20_000_000)


def send(chooser, name, size, *pieces):
    chooser._handle_msg({"transfer": 1, "name": name, "size": size})
    for piece in pieces:
        chooser._handle_msg({"transfer": 1, "data": b64encode(piece).decode()})


def test_a_newer_file_replaces_an_unfinished_one(chooser, received):
    send(chooser, "old.csv", 6, b"abc")
    send(chooser, "new.csv", 4, b"\xff\x00", b"yz")
    assert received == [("new.csv", b"\xff\x00yz")]


@pytest.mark.parametrize(
    ("size", "pieces", "reason"),
    [
        (20_000_001, [b"abc"], "limit of 20 MB"),
        (6, [b"abc", b"", b"def"], "could not read"),
        (2, [b"abc"], "could not read"),
    ],
)
def test_a_file_too_large_or_not_of_its_size_is_refused(chooser, received, size, pieces, reason):
    send(chooser, "table.csv", size, *pieces)
    assert not received and reason in chooser.error and "table.csv" in chooser.error
    send(chooser, "good.csv", 1, b"a")
    assert received and not chooser.error


def test_the_file_is_never_copied_whole(chooser, received):
    pieces = [bytes(100_000)] * 200
    tracemalloc.start()
    send(chooser, "table.csv", 20_000_000, *pieces)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1.5 * len(received[0][1])
