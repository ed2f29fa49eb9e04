"""Bulk `nearest` against Rust, and shards on two workers against one, all on New York. `run` starts it."""

import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import distributed
import numpy as np

import wayside
from wayside import cluster

DASK: Any = distributed
ORIGINS = 50_000
WORD = "school"
FRAGMENTS = 8
PASSES = 3


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def bulk_nearest(baseline: str, path: Path) -> None:
    """Both sides use every core and a warm mapped file. They take turns, and each one's quickest pass counts."""
    with wayside.open(path, mmap=True) as db:
        places = db.nearest_many([1], k=1_000_000)
        rng = np.random.default_rng(1)
        origins = rng.choice(np.column_stack([places["lat"], places["lon"]]), ORIGINS)
        origins += rng.uniform(-0.002, 0.002, origins.shape)
        origins = origins[db.nearest_many(origins, k=1, skip_bad_rows=True)["origin"]]
        origins.tofile(listed := path.with_suffix(".origins"))
        for k in (1, 10):
            ask = partial(db.nearest_many, origins, words=WORD, k=k)
            rows, passes = len(ask()["cost"]), []
            for _ in range(PASSES):
                rust, rust_rows = subprocess.check_output([baseline, path, listed, str(k), WORD], text=True).split()
                if int(rust_rows) != rows:
                    sys.exit(f"Rust found {rust_rows} rows and Python {rows}")
                passes.append([float(rust), seconds(lambda: dict(ask())), seconds(lambda: ask().to_frame())])  # noqa: B023
            rates = len(origins) / np.min(passes, axis=0)
            print(
                f"nearest, k={k}: Rust {rates[0]:,.0f} origins/s; Python as columns {rates[1] / rates[0]:.0%} of that"
                f" (target 80%); as a frame {rates[2] / rates[0]:.0%}"
            )


def shards(path: Path) -> None:
    folder, passes = path.with_suffix(".shards"), dict[int, list[float]]()
    options = {"processes": True, "host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with (
        DASK.LocalCluster(n_workers=1, threads_per_worker=1, **options) as one,
        DASK.LocalCluster(n_workers=2, threads_per_worker=1, **options) as two,
        DASK.Client(one) as alone,
        DASK.Client(two) as pair,
    ):
        for _ in range(PASSES):
            for workers, client in ((1, alone), (2, pair)):
                write = partial(cluster.write_shards, client, path, folder, fragments=FRAGMENTS, overwrite=True)
                passes.setdefault(workers, []).append(seconds(write))
        slow, quick = min(passes[1]), min(passes[2])
        print(f"{FRAGMENTS} shards: one worker {slow:.2f} s, two {quick:.2f} s, {slow / quick:.2f} times (target 1.6)")

        requests = [{"op": "cover", "expr": f"from(vertex:{1000 * step}, 10000)"} for step in range(1, 101)]
        with cluster.Shards(pair, folder) as spread:
            batched = min(seconds(lambda: spread.query_many(requests)) for _ in range(PASSES))
            single = seconds(lambda: [spread.query(request) for request in requests])
        each = 1000 / len(requests)
        print(f"a small cover on two workers: {single * each:.1f} ms alone, {batched * each:.2f} ms in a batch of 100")


def main(baseline: str) -> None:
    data = Path(os.environ["WAYSIDE_DATA"])
    warnings.simplefilter("ignore", UserWarning)
    with tempfile.TemporaryDirectory() as scratch:
        path, places = Path(scratch) / "ny.wayside", data / "places/nyc_points_of_interest.csv"
        wayside.build(data / "graphs/ny.gr.gz", data / "graphs/ny.co.gz", places=places, output=path)
        print(f"{os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f}")
        bulk_nearest(baseline, path)
        shards(path)


if __name__ == "__main__":
    main(sys.argv[1])
