"""Time and peak memory from 100,000 to a million rows of 10 columns, each size in a new process."""

import resource
import subprocess
import sys
import time

from rodeo_core import CDRodeo, StudentizedRodeo, examples


def measure(kind: str, n: int) -> None:
    model = examples.get("b", 9)
    X0, Y0 = model.sample(100, seed=1)
    estimator: CDRodeo | StudentizedRodeo
    for size in (2000, n):  # the first loads the compiled code
        X, Y = model.sample(size, seed=0)
        before, start = peak_megabytes(), time.perf_counter()
        if kind == "paper":
            estimator = CDRodeo(standardize=False).fit(X, Y, model.marginal_pdf(X))
        else:
            estimator = StudentizedRodeo().fit(X, Y)
        fitted = time.perf_counter()
        estimator.pdf(X0, Y0)
    times = f"{fitted - start:.2f} s | {time.perf_counter() - fitted:.2f} s"
    print(f"| {kind} | {n:,} | {times} | {peak_megabytes():.0f} MB ({before:.0f} before the fit) |")


def peak_megabytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


if __name__ == "__main__":
    if sys.argv[1:]:
        measure(sys.argv[1], int(sys.argv[2]))
    else:
        print("| Estimator | Rows | Fit | 100 points | Peak memory of the process |", flush=True)
        for kind in ("paper", "studentized"):
            for n in (100_000, 300_000, 1_000_000):
                subprocess.run([sys.executable, "-m", "benchmarks.scale", kind, str(n)], check=True)
