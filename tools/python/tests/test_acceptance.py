import gzip
import json
import os
import zlib
from pathlib import Path

import pytest
from deaths import doom
from support import ROOT, answer

import wayside
from wayside import cluster

KEYS = Path(os.environ.get("WAYSIDE_ACCEPTANCE", ROOT.parent / "shared/acceptance"))


@pytest.mark.skipif(not KEYS.is_dir(), reason=f"there are no acceptance cases in {KEYS}")
@pytest.mark.parametrize("name", sorted(path.parent.name for path in KEYS.glob("*/cases.jsonl.gz")) or ["none"])
def test_four_workers_cover_what_one_file_does_though_one_dies(client, tmp_path, name):
    keys, path, folder = KEYS / name, tmp_path / "db", tmp_path / "shards"
    with gzip.open(keys / "cases.jsonl.gz") as lines:
        cases = [case for case in map(json.loads, lines) if case["group"] == "cover"]
    requests = [case["request"] for case in cases]
    assert requests

    wayside.build(
        keys / "roads.gr.gz", keys / "roads.co.gz", places=keys / "places.csv.gz", output=path, indexes="none"
    )
    with wayside.open(path) as db:
        expected = [answer(db.query(request)) for request in requests]
    for case, found in zip(cases, expected, strict=True):
        for field in ("vertices", "places"):
            digest = zlib.crc32(",".join(sorted(map(str, found[field]))).encode())
            assert [len(found[field]), digest] == case["expect"][field]
        assert found["length"] == pytest.approx(case["expect"]["length"])

    cluster.write_shards(client, path, folder, fragments=4)
    with cluster.Shards(client, folder) as shards:
        assert len(shards.placement()) == 4
        assert list(map(answer, shards.query_many(requests))) == expected
        victim = doom(client, "answer_parts")
        assert list(map(answer, shards.query_many(requests))) == expected
        assert victim not in shards.placement()
