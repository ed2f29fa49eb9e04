#!/usr/bin/env python3
"""Compares the lengths of random car trips with OSRM's, and lists those that differ by more than 0.5%.

It fails if more than one in a hundred do. OSRM's programs come with the PyPI package osrm-bindings.
"""

import json
import os
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path

from car_map import CarMap, Point, Segment, middle
from driving import Drive, argument_parser, describe, drive

HOST = "127.0.0.1"
TOLERANCE = 0.005


@contextmanager
def osrm_server(programs: Path, extract: Path, has_turn_rules: bool) -> Iterator[int]:
    """Prepares the extract and serves it on this machine. Yields the port."""
    with tempfile.TemporaryDirectory() as folder:
        # OSRM writes beside its input.
        link = Path(folder, "map" + "".join(extract.suffixes))
        link.symlink_to(extract.resolve())
        data = Path(folder, "map.osrm")
        profile = Path(__file__).with_name("shortest.lua")
        environment = os.environ | {"TURN_RULES": "on" if has_turn_rules else "off"}
        quiet = ["--verbosity", "ERROR"]
        subprocess.run([programs / "osrm-extract", *quiet, "--profile", profile, link], env=environment, check=True)
        subprocess.run([programs / "osrm-partition", *quiet, data], check=True)
        subprocess.run([programs / "osrm-customize", *quiet, data], check=True)

        with socket.create_server((HOST, 0)) as probe:
            port = probe.getsockname()[1]
        flags = ["--algorithm", "MLD", "--ip", HOST, "--port", str(port)]
        with subprocess.Popen([programs / "osrm-routed", *quiet, *flags, data]) as server:
            try:
                wait_for(server, port)
                yield port
            finally:
                server.terminate()


def wait_for(server: subprocess.Popen[bytes], port: int) -> None:
    while server.poll() is None:
        try:
            socket.create_connection((HOST, port)).close()
            return
        except ConnectionRefusedError:
            time.sleep(0.1)
    raise SystemExit("osrm-routed stopped")


def osrm_metres(port: int, trip: tuple[Segment, Segment]) -> float | None:
    ends = ";".join("{lon:.7f},{lat:.7f}".format(**middle(segment)) for segment in trip)
    connection = HTTPConnection(HOST, port)
    connection.request("GET", f"/route/v1/driving/{ends}?overview=false")
    reply = json.load(connection.getresponse())
    connection.close()
    if reply["code"] == "NoRoute":
        return None
    if reply["code"] != "Ok":
        raise SystemExit(f"{describe(trip)}: OSRM says {reply}")
    return float(reply["routes"][0]["distance"])


def difference(ours: Drive | None, theirs: float | None) -> float:
    if ours is None or theirs is None:
        return 0.0 if ours is None and theirs is None else float("inf")
    return abs(ours.metres - theirs) / max(theirs, 1.0)


def turning_points(route: Drive) -> list[Point]:
    """Where a route turns round. OSRM does so at few junctions, and Wayside at any unless it is forbidden."""
    points = route.points
    return [point for before, point, after in zip(points, points[1:], points[2:], strict=False) if before == after]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--osrm", type=Path, required=True, help="the folder that holds osrm-extract")
    parser.add_argument("--osrm-without-turn-rules", action="store_true")
    arguments = parser.parse_args()
    # OSRM moves a point off a small cut-off piece, so only in the core do both start from the same spot.
    trips = CarMap(arguments.extract).trips(arguments.trips, arguments.seed, only_core=True)
    routes = drive(arguments, trips)
    with osrm_server(arguments.osrm.resolve(), arguments.extract, not arguments.osrm_without_turn_rules) as port:
        lengths = [osrm_metres(port, trip) for trip in trips]

    differences = []
    for trip, ours, theirs in zip(trips, routes, lengths, strict=True):
        differences.append(difference(ours, theirs))
        if differences[-1] > TOLERANCE:
            line = f"{describe(trip)}: {ours and ours.metres} m, OSRM {theirs} m ({differences[-1]:.1%})"
            for lat, lon in turning_points(ours) if ours else []:
                line += f"; turns round at {lat / 1e7},{lon / 1e7}"
            print(line)
    close = sum(value <= TOLERANCE for value in differences)
    spread = f"median {statistics.median(differences):.2%}, largest {max(differences):.1%}"
    print(f"{close} of {len(trips)} trips are within {TOLERANCE:.1%} of OSRM; {spread}")
    sys.exit(close < 0.99 * len(trips))


if __name__ == "__main__":
    main()
