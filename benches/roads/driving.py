"""Asks a `wayside` binary for car routes."""

import argparse
import json
import subprocess
import tempfile
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from car_map import Point, Segment, middle


@dataclass
class Drive:
    metres: float
    # The nodes passed, with those that begin the first segment and end the last.
    points: list[Point]


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path, help="the wayside binary")
    parser.add_argument("extract", type=Path, help="an OpenStreetMap extract")
    parser.add_argument("--trips", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--import-flag", action="append", default=[], help="as in --import-flag=--no-turn-restrictions")
    return parser


def describe(trip: tuple[Segment, Segment]) -> str:
    return "--from {lat:.7f},{lon:.7f}".format(**middle(trip[0])) + " --to {lat:.7f},{lon:.7f}".format(
        **middle(trip[1])
    )


def drive(arguments: argparse.Namespace, trips: list[tuple[Segment, Segment]]) -> list[Drive | None]:
    """Imports the extract, and returns each trip's route from the middle of one segment to that of the other."""
    binary = arguments.binary.resolve()
    requests = [{"op": "route", "from": middle(start), "to": middle(end), "geometry": True} for start, end in trips]
    with tempfile.TemporaryDirectory() as folder:
        database = Path(folder, "car.wayside")
        flags = ["--profile", "car", "--no-osm-places", *arguments.import_flag]
        subprocess.run([binary, "import", arguments.extract, "-o", database, *flags], check=True)
        lines = "".join(json.dumps(request) + "\n" for request in requests)
        batch = subprocess.run([binary, "batch", database], input=lines, text=True, stdout=subprocess.PIPE)
    drives: list[Drive | None] = []
    for trip, line in zip(trips, batch.stdout.splitlines(), strict=True):
        reply = json.loads(line)
        if "error" in reply:
            raise SystemExit(f"{describe(trip)}: {reply['error']['message']}")
        if not reply["routes"]:
            drives.append(None)
            continue
        route = reply["routes"][0]
        shape = [(round(point["lat"] * 1e7), round(point["lon"] * 1e7)) for point in route["geometry"]]
        points = [point for point, _ in groupby(shape)][1:-1]
        if points:
            points = [*other_end(trip[0], points[0]), *points, *other_end(trip[1], points[-1])]
        drives.append(Drive(route["cost"], points))
    return drives


def other_end(segment: Segment, end: Point) -> list[Point]:
    """Empty if the trip was moved to another road."""
    return [point for point in segment if point != end] if end in segment else []
