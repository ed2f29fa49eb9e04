"""The sizes behind docs/scaling.md, in bytes for each vertex. Its argument is the `wayside` binary. It needs Linux."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

NETWORKS = {
    "New York": ["graphs/ny.gr.gz", "graphs/ny.co.gz", "--places", "places/nyc_points_of_interest.csv"],
    "Malta": ["osm/malta.osm.pbf"],
}


def peak_memory(*command: str | Path) -> int:
    """Runs a command in the data folder."""
    with subprocess.Popen(command, cwd=os.environ["WAYSIDE_DATA"], stdout=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"{command[1]} failed")
    return usage.ru_maxrss * 1024


def report(wayside: Path, name: str, path: Path) -> None:
    folder = path.with_suffix(".shards")
    importing = peak_memory(wayside, "import", *NETWORKS[name], "--indexes", "alt,ch,kspin", "-q", "-o", path)
    shard: list[str | Path] = [wayside, "shard", path, "-o", folder, "--force", "--pool", "1MiB", "--fragments"]
    sizes = {"file": path.stat().st_size, "memory to import": importing}
    sizes["memory for one shard of 64"] = peak_memory(*shard, "64", "--only", "0")
    for fragments in ("1", "4", "16", "64"):
        peak_memory(*shard, fragments)
        sizes[f"{fragments} shards together"] = sum(file.stat().st_size for file in folder.glob("*.shard"))
    info = json.loads(subprocess.check_output([wayside, "info", path, "--format", "json"]))
    first = json.loads(subprocess.check_output([wayside, "info", folder / "fragment-0.shard", "--format", "json"]))
    print(f"{name}: {info['vertices']:,} vertices, {info['places']:,} places, radius {first['max_radius']:.0f}")
    for label, size in sizes.items():
        print(f"  {label:<28} {size / info['vertices']:6.0f}")


if __name__ == "__main__":
    for network in NETWORKS:
        with tempfile.TemporaryDirectory() as scratch:
            report(Path(sys.argv[1]).resolve(), network, Path(scratch) / "db.wayside")
