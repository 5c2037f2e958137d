"""The core leaves the user's process, and the user's folder, as it found them."""

import os
import subprocess
import sys
from pathlib import Path

import joblib
import pytest

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.skipif(joblib.cpu_count() < 2, reason="one core has nothing to share")

# Like the installed command, it does not look for modules in the current folder.
COMPILING_AHEAD = f"""
import subprocess, sys
sys.path.insert(0, {str(ROOT)!r})
from rodeo_core.pooled import compile_ahead

start, started = subprocess.Popen, []
subprocess.Popen = lambda *given, **named: started.append(start(*given, **named)) or started[-1]
compile_ahead()
assert [other.wait() for other in started] == [0]
"""

OVERLAPPING_THREADS = """
from concurrent.futures import ThreadPoolExecutor
from threadpoolctl import threadpool_info, threadpool_limits
from rodeo_core._base.threads import serial_blas

def counts():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

def overlap(first, second):
    "The first to enter leaves first, and both threads live on."
    entered = one.submit(first).result()
    one.submit(entered.__enter__).result()
    other.submit(second.__enter__).result()
    one.submit(entered.__exit__, None, None, None).result()
    meanwhile = other.submit(counts).result()
    other.submit(second.__exit__, None, None, None).result()
    assert counts() == one.submit(counts).result() == other.submit(counts).result() == before
    return meanwhile

one, other, before = ThreadPoolExecutor(1), ThreadPoolExecutor(1), counts()
assert before <= {2}  # Apple's BLAS is not listed
assert overlap(serial_blas, serial_blas()) <= {1}
overlap(lambda: threadpool_limits(1, "blas"), serial_blas())  # as another library may
"""


def run(code, folder, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    command = [sys.executable, "-P", "-c", code]
    subprocess.run(command, cwd=folder, env=environment | variables, check=True)


def test_compiling_ahead_runs_nothing_in_the_users_folder(tmp_path):
    (tmp_path / "numbers.py").write_text("open('ran', 'w').close()")
    run(COMPILING_AHEAD, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache"))
    assert not (tmp_path / "ran").exists()
    assert any((tmp_path / "cache").rglob("*.nbi"))


def test_blas_gets_its_threads_back_after_work_that_overlaps(tmp_path):
    two = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "2")
    run(OVERLAPPING_THREADS, tmp_path, PYTHONPATH=str(ROOT), **two)
