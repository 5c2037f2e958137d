"""Numba's cache saves time. Whatever state it is in, the answer is the same."""

import importlib.util
import shutil
import sys
from types import ModuleType

import numba
import pytest

LOOPS = """
from rodeo_core._base.compile import compiled

@compiled
def square(x):
    return x * x

@compiled
def outer(x):
    if x < 0:
        raise ValueError("negative")
    return square(x) + 1
"""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def start(tmp_path, cache, monkeypatch):
    """Imports the loops anew, as the next run of a program would."""
    (path := tmp_path / "loops.py").write_text(LOOPS)

    def load():
        spec = importlib.util.spec_from_file_location("loops", path)
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "loops", module)
        spec.loader.exec_module(module)
        return module

    return load


def compilations(call):
    with numba.core.event.install_recorder("numba:compile") as recorder:
        assert call(3) == 10
    return len(recorder.buffer)


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("damage", [lambda old: b"", lambda old: old[:-20], lambda old: b"junk"])
def test_a_damaged_cache_is_written_anew(start, cache, pattern, damage):
    assert compilations(start().outer) > 0
    for path in cache.rglob(pattern):
        path.write_bytes(damage(path.read_bytes()))
    assert compilations(start().outer) > 0
    assert compilations(start().outer) == 0


def test_a_cache_that_cannot_be_read(start, cache):
    loops = start()
    shutil.rmtree(cache)
    cache.touch()  # Unlike a permission, a file in the folder's place also stops root.
    assert loops.outer(3) == 10 and loops.outer(0.5) == 1.25


def test_a_full_disk_costs_no_second_compilation(start, monkeypatch):
    def refuse(*arguments):
        raise OSError(28, "No space left on device")

    loops = start()
    monkeypatch.setattr("os.replace", refuse)
    with numba.core.event.install_recorder("numba:compile") as recorder:
        assert loops.outer(3) == 10
    started = [e.data["dispatcher"].__name__ for _, e in recorder.buffer if e.is_start]
    assert started.count("outer") == 1


def test_a_function_s_own_error_comes_through_and_leaves_the_cache(start):
    loops = start()
    assert not loops.outer.signatures
    for _ in range(2):
        with pytest.raises(ValueError, match="negative"):
            loops.outer(-1)
    assert loops.outer.signatures and compilations(start().outer) == 0


INNER = """
from rodeo_core._base.compile import compiled

STEP = 1

@compiled
def _power(x):
    return x ** 2

@compiled
def square(x):
    return _power(x)
"""


@pytest.mark.parametrize(
    ("importing", "result"),
    [
        ("from inner import STEP, square", "square(x) + STEP"),
        ("import inner", "inner.square(x) + inner.STEP"),
    ],
)
@pytest.mark.parametrize(("old", "new", "answer"), [("** 2", "** 3", 28), ("= 1", "= 2", 11)])
def test_a_change_in_another_file_is_noticed(
    start, tmp_path, monkeypatch, importing, result, old, new, answer
):
    def start_with(source):
        monkeypatch.setitem(sys.modules, "inner", module := ModuleType("inner"))
        (path := tmp_path / "inner.py").write_text(source)
        exec(compile(source, path, "exec"), vars(module))
        return start()

    heading = f"from rodeo_core._base.compile import compiled\n{importing}"
    (tmp_path / "loops.py").write_text(f"{heading}\n@compiled\ndef outer(x): return {result}")
    assert compilations(start_with(INNER).outer) > 0
    assert compilations(start_with(INNER).outer) == 0
    assert start_with(INNER.replace(old, new)).outer(3) == answer
