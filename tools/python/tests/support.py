import math
import random
from pathlib import Path

import pandas as pd
from distributed import LocalCluster

ROOT = Path(__file__).resolve().parents[3]
SAMPLE = ROOT / "tools/cli/sample/helsinki.osm.pbf"
STATION = (60.1699, 24.9384)
MARKET = (60.1675, 24.9500)


def local_cluster(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address=None,
    )


def points(count, seed=1):
    rng = random.Random(seed)
    return [(rng.uniform(60.166, 60.176), rng.uniform(24.937, 24.951)) for _ in range(count)]


def answer(response):
    """A response without what differs from run to run, or from method to method."""
    return {name: value for name, value in response.items() if name not in ("micros", "io", "method")}


def random_tables(seed):
    """Edges and places with one-way roads, ties, zero weights, loops, parallel edges and two components."""
    rng = random.Random(seed)
    ends = [(base + rng.randrange(12), base + rng.randrange(12)) for base in (0, 100) for _ in range(30)]
    edges = pd.DataFrame([(u, v, rng.randrange(5) * 1.125) for u, v in ends], columns=["source", "target", "cost"])
    vertices = sorted({vertex for pair in ends for vertex in pair})
    rows = [(f"p{number}", rng.choice(vertices), rng.choice(["cafe", "bank"])) for number in range(25)]
    return edges, pd.DataFrame(rows, columns=["id", "vertex", "category"]), vertices


def all_costs(edges, vertices):
    """Floyd and Warshall's algorithm."""
    costs = {(a, b): 0 if a == b else math.inf for a in vertices for b in vertices}
    for source, target, cost in edges.itertuples(index=False):
        costs[source, target] = min(costs[source, target], cost)
    for via in vertices:
        for a, b in costs:
            costs[a, b] = min(costs[a, b], costs[a, via] + costs[via, b])
    return costs
