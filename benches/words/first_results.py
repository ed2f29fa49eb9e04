"""Asks each search of searches.txt from several origins, and judges its first result by the extract's own tags.

A search is answerable if some open, public object of the extract passes its test, whether or not the importer makes a
place of it. The origins are drawn from the extract's named amenities and shops, so they lie where people go.
"""

import argparse
import json
import random
import re
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import osmium

Tags = dict[str, str]
Origin = dict[str, float]


@dataclass
class Search:
    text: str
    # A place is sensible if it meets every condition of any one test.
    tests: list[list[str]]

    def accepts(self, tags: Tags) -> bool:
        return any(all(meets(tags, condition) for condition in test) for test in self.tests)


def meets(tags: Tags, condition: str) -> bool:
    key, operator, wanted = re.split("([=~])", condition, maxsplit=1)
    if key not in tags:
        return False
    if operator == "~":
        return wanted in tags[key].lower()
    values = {value.strip() for value in tags[key].split(";")}
    return wanted == "*" or not values.isdisjoint(wanted.split(","))


def read_searches() -> list[Search]:
    searches = []
    for line in Path(__file__).with_name("searches.txt").read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            text, tests = line.split(": ", 1)
            searches.append(Search(text, [test.split(" & ") for test in tests.split(" | ")]))
    return searches


def read_extract(extract: Path) -> tuple[dict[str, Tags], list[Origin]]:
    """The tags of each object by its place id, and the points that may be origins."""
    objects = {}
    origins = []
    for element in osmium.FileProcessor(extract).with_filter(osmium.filter.EmptyTagFilter()):
        tags = dict(element.tags)
        if isinstance(element, osmium.osm.Relation) and tags.get("type") != "multipolygon":
            continue
        objects[f"{element.type_str()}{element.id}"] = tags
        if isinstance(element, osmium.osm.Node) and "name" in tags and ("amenity" in tags or "shop" in tags):
            origins.append({"lat": element.lat, "lon": element.lon})
    return objects, origins


def is_open_to_all(tags: Tags) -> bool:
    return tags.get("access") not in ("private", "no") and "yes" not in (tags.get("disused"), tags.get("abandoned"))


def first_results(binary: Path, database: Path, search: Search, origins: list[Origin]) -> list[dict[str, Any] | None]:
    request = {"op": "nearest", "words": [search.text], "interpret": True, "k": 1}
    lines = "".join(json.dumps({**request, "from": origin}) + "\n" for origin in origins)
    batch = subprocess.run([binary, "batch", database], input=lines, text=True, stdout=subprocess.PIPE)
    results = []
    for origin, line in zip(origins, batch.stdout.splitlines(), strict=True):
        reply = json.loads(line)
        if "error" in reply:
            raise SystemExit(f"{search.text} from {origin}: {reply['error']['message']}")
        results.append(reply["results"][0] if reply["results"] else None)
    return results


def describe(result: dict[str, Any] | None) -> str:
    return "nothing" if result is None else f"{result['id']} {result.get('name', '')!r} ({result.get('category', '')})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path, help="the wayside binary")
    parser.add_argument("extract", type=Path, help="an OpenStreetMap extract")
    parser.add_argument("--database", type=Path, help="the extract, already imported")
    parser.add_argument("--origins", type=int, default=10)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    binary = arguments.binary.resolve()

    objects, candidates = read_extract(arguments.extract)
    origins = random.Random(arguments.seed).sample(candidates, arguments.origins)
    public = [tags for tags in objects.values() if is_open_to_all(tags)]
    answerable = []
    for search in read_searches():
        if any(search.accepts(tags) for tags in public):
            answerable.append(search)
        else:
            print(f"{search.text}: not in the extract")

    sensible_answers = 0
    flawless_searches = 0
    with tempfile.TemporaryDirectory() as folder:
        database = arguments.database or Path(folder, "foot.wayside")
        if arguments.database is None:
            subprocess.run([binary, "import", arguments.extract, "-o", database, "--quiet"], check=True)
        for search in answerable:
            misses: Counter[str] = Counter()
            for result in first_results(binary, database, search, origins):
                if result is None or not search.accepts(objects[result["id"]]):
                    misses[describe(result)] += 1
            sensible_answers += len(origins) - misses.total()
            if misses:
                examples = "; ".join(miss for miss, _ in misses.most_common(3))
                print(f"{search.text}: wrong from {misses.total()} of {len(origins)} origins: {examples}")
            else:
                flawless_searches += 1

    answers = len(answerable) * len(origins)
    print(f"\nSensible first results: {sensible_answers} of {answers} ({sensible_answers / answers:.1%})")
    print(f"Searches that are sensible from every origin: {flawless_searches} of {len(answerable)}")


if __name__ == "__main__":
    main()
