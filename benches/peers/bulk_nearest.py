"""Times pandana's nearest places from every vertex. It reads a job as JSON and writes its findings as JSON."""

import json
import sys
import time
from pathlib import Path
from typing import Any

import pandana
import pandas as pd

# pandana keeps thousandths of a cost in 32 bits. Whole weights go in as thousandths, so long trips do not overflow.
SCALE = 1000


def build(job: dict[str, Any]) -> pandana.Network:
    # pandana snaps places by coordinate. With its id as each vertex's x, a place lands on just the vertex meant.
    x = pd.Series(job["vertices"], index=job["vertices"], dtype=float)
    roads = pd.DataFrame(job["roads"], columns=["tail", "head", "cost", "back"])
    two_way = bool((roads["cost"] == roads["back"]).all())
    if not two_way:
        backs = roads.dropna().rename(columns={"tail": "head", "head": "tail", "cost": "back", "back": "cost"})
        roads = pd.concat([roads, backs], ignore_index=True)
    # The quarter keeps a weight from being cut down to the one below.
    costs = (roads[["cost"]] + 0.25) / SCALE
    return pandana.Network(x, x * 0, roads["tail"], roads["head"], costs, twoway=two_way)


def measure(network: pandana.Network, search: dict[str, Any], job: dict[str, Any]) -> dict[str, Any]:
    x, radius, k = pd.Series(search["places"], dtype=float), search["radius"] / SCALE, job["k"]
    network.set_pois(search["word"], radius, k, x, x * 0)
    start = time.perf_counter()
    costs = network.nearest_pois(radius, search["word"], num_pois=k, max_distance=-1)
    micros = (time.perf_counter() - start) * 1e6 / len(costs)
    rows = costs.loc[job["origins"]].to_numpy().tolist()
    return {"micros": micros, "costs": [[cost * SCALE for cost in row if cost >= 0] for row in rows]}


def main(job_file: Path, findings_file: Path) -> None:
    job = json.loads(job_file.read_text())
    network = build(job)
    findings_file.write_text(json.dumps([measure(network, search, job) for search in job["searches"]]))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
