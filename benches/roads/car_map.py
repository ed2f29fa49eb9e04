"""An extract as a driver sees it, read with pyosmium. It shares no code with the importer that it checks."""

import random
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import osmium

# Latitude and longitude in 1e-7 degrees. A route's shape has no node ids, so a node is known by where it is.
Point = tuple[int, int]
Segment = tuple[Point, Point]
Tags = dict[str, str]

MODES = ["motorcar", "motor_vehicle", "vehicle"]
MAIN_ROADS = {"motorway", "trunk", "primary", "secondary", "tertiary"}
STREETS = MAIN_ROADS | {"unclassified", "residential", "living_street", "service", "road"}
ALLOWED = {"yes", "designated", "permissive", "official", "public", "discouraged"}
DESTINATION = {"destination", "customers"}
PASSABLE_BARRIERS = {"no", "gate", "lift_gate", "swing_gate", "toll_booth", "border_control", "cattle_grid", "entrance"}


@dataclass
class Way:
    points: list[Point]
    tags: Tags


@dataclass
class Relation:
    id: int
    tags: Tags
    # Each is a type letter, an id and a role.
    members: list[tuple[str, int, str]]

    def ids(self, kind: str, role: str) -> list[int]:
        return [id for member_kind, id, member_role in self.members if (member_kind, member_role) == (kind, role)]


def access(tags: Tags) -> str:
    """`yes`, `destination` or `no`, by the most specific key."""
    value = next((tags[key] for key in [*MODES, "access"] if tags.get(key, "unknown") != "unknown"), "yes")
    values = {part.strip() for part in value.split(";")}
    if values & ALLOWED:
        return "yes"
    return "destination" if values & DESTINATION else "no"


def is_drivable(tags: Tags) -> bool:
    if tags.get("area") == "yes" or tags.get("oneway") == "reversible" or access(tags) == "no":
        return False
    if "motorcar" in tags or "motor_vehicle" in tags:
        return tags.get("highway") not in {"steps", "construction", "proposed"}
    return tags.get("highway", "").removesuffix("_link") in STREETS and tags.get("service") != "emergency_access"


def open_segments(way: Way) -> list[Segment]:
    is_implied = way.tags.get("junction") in {"roundabout", "circular"} or way.tags.get("highway") == "motorway"
    oneway = way.tags.get("oneway", "yes" if is_implied else "no")
    segments: list[Segment] = []
    if oneway != "-1":
        segments += pairwise(way.points)
    if oneway not in {"yes", "1", "true"}:
        segments += pairwise(reversed(way.points))
    return segments


def reach(start: Point, neighbours: dict[Point, list[Point]]) -> set[Point]:
    reached = {start}
    stack = [start]
    while stack:
        for neighbour in neighbours[stack.pop()]:
            if neighbour not in reached:
                reached.add(neighbour)
                stack.append(neighbour)
    return reached


def middle(segment: Segment) -> dict[str, float]:
    (lat, lon), (other_lat, other_lon) = segment
    return {"lat": (lat + other_lat) / 2e7, "lon": (lon + other_lon) / 2e7}


class CarMap:
    def __init__(self, extract: Path) -> None:
        self.nodes: dict[int, Point] = {}
        self.barriers: set[Point] = set()
        self.ways: dict[int, Way] = {}
        self.restrictions: list[Relation] = []
        self._read(extract)

        self.drivable: set[Segment] = set()
        self.public: set[Segment] = set()
        for way in self.ways.values():
            self.drivable.update(open_segments(way))
            if access(way.tags) == "yes":
                self.public.update(open_segments(way))
        self.destination_only = self.drivable - self.public
        self.core = self._core()

    def _read(self, extract: Path) -> None:
        # Nodes come first, also from a file that is not sorted.
        for node in osmium.FileProcessor(extract, osmium.osm.NODE):
            assert isinstance(node, osmium.osm.Node)
            self.nodes[node.id] = (node.location.y, node.location.x)
            if node.tags:
                tags = dict(node.tags)
                if access(tags) == "no" or tags.get("barrier", "no") not in PASSABLE_BARRIERS:
                    self.barriers.add(self.nodes[node.id])
        for way in osmium.FileProcessor(extract, osmium.osm.WAY).with_filter(osmium.filter.KeyFilter("highway")):
            assert isinstance(way, osmium.osm.Way)
            points = [self.nodes[node.ref] for node in way.nodes if node.ref in self.nodes]
            if len(points) > 1 and is_drivable(dict(way.tags)):
                self.ways[way.id] = Way(points, dict(way.tags))
        for relation in osmium.FileProcessor(extract, osmium.osm.RELATION):
            assert isinstance(relation, osmium.osm.Relation)
            if (relation.tags.get("type") or "").startswith("restriction"):
                members = [(member.type, member.ref, member.role) for member in relation.members]
                self.restrictions.append(Relation(relation.id, dict(relation.tags), members))

    def _core(self) -> set[Point]:
        """The largest set of nodes that all reach each other by public roads."""
        successors = defaultdict(list)
        predecessors = defaultdict(list)
        for tail, head in self.public:
            if tail not in self.barriers and head not in self.barriers:
                successors[tail].append(head)
                predecessors[head].append(tail)
        core: set[Point] = set()
        unseen = set(successors)
        while len(unseen) > len(core):
            start = unseen.pop()
            component = reach(start, successors) & reach(start, predecessors)
            unseen -= component
            core = max(core, component, key=len)
        return core

    def trips(self, count: int, seed: int, only_core: bool) -> list[tuple[Segment, Segment]]:
        """Random pairs of street segments. Motorways and tunnels are left out, since routers snap to them unalike."""
        segments: list[Segment] = []
        for way in self.ways.values():
            if "tunnel" not in way.tags and not way.tags["highway"].startswith("motorway"):
                segments += pairwise(way.points)
        if only_core:
            segments = [segment for segment in segments if self.core.issuperset(segment)]
        generator = random.Random(seed)
        return [(generator.choice(segments), generator.choice(segments)) for _ in range(count)]
