import os

from hypothesis import settings

if "PYTEST_XDIST_WORKER" in os.environ:
    # The libraries' own idle threads would take the cores from the other workers.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(variable, "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")
