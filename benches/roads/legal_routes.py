#!/usr/bin/env python3
"""Checks that no random car route breaks a turn restriction or drives through a destination-only road.

It judges the restrictions that hold at all times and whose ways join end to end, as the wiki asks.
"""

import sys
from collections import defaultdict
from itertools import pairwise

from car_map import MODES, CarMap, Point, Relation, Segment
from driving import argument_parser, describe, drive

TIME_KEYS = {"day_on", "day_off", "hour_on", "hour_off", "date_on", "date_off", "time", "opening_hours"}


def value_for_cars(relation: Relation) -> str:
    """Empty unless the relation binds cars at all times."""
    tags = relation.tags
    if tags["type"] not in ["restriction", *(f"restriction:{mode}" for mode in MODES)] or TIME_KEYS & tags.keys():
        return ""
    if any(mode.strip() in MODES for mode in tags.get("except", "").split(";")):
        return ""
    keys = [*(f"restriction:{mode}" for mode in MODES), "restriction"]
    value = next((tags[key] for key in keys if key in tags), "")
    is_conditional = any(tags.get(f"{key}:conditional", "").startswith(value) for key in keys)
    return value if value.startswith(("no_", "only_")) and not is_conditional else ""


def starting_at(start: Point, points: list[Point]) -> list[Point] | None:
    """A way's points from one of its two ends."""
    if points[0] == points[-1] or start not in (points[0], points[-1]):
        return None
    return points if points[0] == start else points[::-1]


def chain(start: Point, ways: list[list[Point]]) -> list[Point] | None:
    """The points of all these ways, joined end to end."""
    points = [start]
    left = list(ways)
    while left:
        way = next((way for way in left if starting_at(points[-1], way)), None)
        if way is None:
            return None
        left.remove(way)
        points += (starting_at(points[-1], way) or [])[1:]
    return points


def turns(car_map: CarMap, relation: Relation) -> list[list[Point]]:
    """Each drivable turn that a relation names: the last segment of `from`, all of `via`, and the first of `to`."""
    if not all(id in car_map.ways for id in relation.ids("w", "via")):
        return []
    via_ways = [car_map.ways[id].points for id in relation.ids("w", "via")]
    via_nodes = [car_map.nodes.get(id) for id in relation.ids("n", "via")]
    from_ways = [car_map.ways[id].points for id in relation.ids("w", "from") if id in car_map.ways]
    to_ways = [car_map.ways[id].points for id in relation.ids("w", "to") if id in car_map.ways]
    found = []
    for from_way in from_ways:
        for start in (from_way[0], from_way[-1]):
            approach = starting_at(start, from_way)
            via = chain(start, via_ways)
            if approach is None or via is None or not (via_ways or via_nodes == [start]):
                continue
            for to_way in to_ways:
                if exit_points := starting_at(via[-1], to_way):
                    found.append([approach[1], *via, exit_points[1]])
    return [turn for turn in found if car_map.drivable.issuperset(pairwise(turn))]


class Rules:
    def __init__(self, car_map: CarMap) -> None:
        # By their first segment: the relation's id, and the turn.
        self.forbidden: dict[Segment, list[tuple[int, list[Point]]]] = defaultdict(list)
        self.prescribed: dict[Segment, list[tuple[int, list[Point]]]] = defaultdict(list)
        self.judged: set[int] = set()
        for relation in car_map.restrictions:
            value = value_for_cars(relation)
            for turn in turns(car_map, relation) if value else []:
                is_only = value.startswith("only_")
                is_slip = turn[0] == turn[-1] and value != "only_u_turn"
                if is_only and (is_slip or car_map.barriers.intersection(turn[1:])):
                    continue
                rules = self.prescribed if is_only else self.forbidden
                rules[turn[0], turn[1]].append((relation.id, turn))
                self.judged.add(relation.id)

    def broken_by(self, points: list[Point]) -> list[int]:
        broken = []
        for at, segment in enumerate(pairwise(points)):
            broken += [id for id, turn in self.forbidden.get(segment, []) if points[at : at + len(turn)] == turn]
            # A trip may end part of the way along. Of two prescribed turns from one approach, either will do.
            choices = self.prescribed.get(segment, [])
            if not any(points[at : at + len(turn)] == turn[: len(points) - at] for _, turn in choices):
                broken += [id for id, _ in choices]
        return broken


def shortcut(car_map: CarMap, points: list[Point]) -> Point | None:
    """The start of a destination-only segment that lies between two public ones of the map's core."""
    segments = list(pairwise(points))
    in_core = [at for at, segment in enumerate(segments) if segment in car_map.public and car_map.core >= set(segment)]
    between = segments[in_core[0] : in_core[-1]] if in_core else []
    return next((segment[0] for segment in between if segment in car_map.destination_only), None)


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    car_map = CarMap(arguments.extract)
    rules = Rules(car_map)
    routes = 0
    bad_turns = 0
    shortcuts = 0
    # Some trips have no route, so more are drawn than are needed.
    trips = car_map.trips(arguments.trips * 3 // 2, arguments.seed, only_core=False)
    for trip, route in zip(trips, drive(arguments, trips), strict=True):
        if route is None or routes == arguments.trips:
            continue
        routes += 1
        if broken := rules.broken_by(route.points):
            bad_turns += 1
            print(f"{describe(trip)}: breaks relation {', '.join(map(str, broken))}")
        if point := shortcut(car_map, route.points):
            shortcuts += 1
            print(f"{describe(trip)}: drives through a destination-only road at {point[0] / 1e7},{point[1] / 1e7}")
    print(f"judged by {len(rules.judged)} of the map's {len(car_map.restrictions)} restrictions")
    print(f"of {routes} routes, {bad_turns} break a restriction and {shortcuts} drive through a destination-only road")
    sys.exit(bad_turns > 0 or shortcuts > 0 or routes < arguments.trips)


if __name__ == "__main__":
    main()
