"""The bytes and the tasks that a fit and its verdicts send to a local Dask cluster."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import joblib
from distributed import Client, LocalCluster
from distributed.protocol import serialize_bytes

from benchmarks.hard_models import Draws
from rodeo_core import PooledRodeo


@dataclass
class Traffic:
    scattered: list[int] = field(default_factory=list)  # the bytes of each object
    tasks: list[int] = field(default_factory=list)


@contextmanager
def counting(client: Client) -> Iterator[Traffic]:
    """All that leaves the client. A worker fetches a scattered object at most once."""
    traffic, scatter, submit = Traffic(), client.scatter, client.submit

    def counted_scatter(data: Any, **options: Any) -> Any:
        traffic.scattered.append(len(serialize_bytes(data)))
        return scatter(data, **options)

    def counted_submit(function: Any, **options: Any) -> Any:
        traffic.tasks += [len(serialize_bytes(task)) for task in options["tasks"]]
        return submit(function, **options)

    vars(client).update(scatter=counted_scatter, submit=counted_submit)
    try:
        with joblib.parallel_config(backend="dask"):
            yield traffic
    finally:
        del vars(client)["scatter"], vars(client)["submit"]


@contextmanager
def local_cluster(workers: int = 2) -> Iterator[Client]:
    options: dict[str, Any] = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=workers, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="*", default=[10_000, 60_000])
    print("| Rows | Their size | Work | Sent once | Tasks | Largest task |")
    with local_cluster() as client:
        for n in parser.parse_args().rows:
            X, y, *_ = Draws(0).friedman(n, 12)
            with counting(client) as fitting:
                model = PooledRodeo().fit(X, y)
            with counting(client) as testing:
                model.relevance()
            for work, sent in (("Fit", fitting), ("Verdicts", testing)):
                once = sum(sent.scattered) / 1e6
                print(
                    f"| {n:,} | {n * 13 * 8 / 1e6:.1f} MB | {work} | {once:.1f} MB "
                    f"| {len(sent.tasks)} | {max(sent.tasks) / 1e3:.1f} kB |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
