import pickle
import subprocess
import sys

import numpy as np
import pytest
import shapely
from support import MARKET, STATION, answer

import wayside

FROM, TO = ({"lat": lat, "lon": lon} for lat, lon in (STATION, MARKET))


@pytest.mark.parametrize(
    ("op", "ends", "fields"),
    [
        ("distance", 2, {"method": "alt"}),
        ("nearest", 1, {"words": ["cafe", "bar"], "match": "any", "k": 4, "radius": "1km", "filter": "not pub"}),
        ("nearest", 1, {"words": ["resturant"], "typos": "auto", "geometry": True}),
        ("within", 1, {"words": ["cafe", "bank"], "match": "any", "radius": 300, "typos": 1}),
        ("ranked", 1, {"words": ["sushi", "bar"], "k": 3, "score": "blend", "alpha": 0.2, "scale": "2km"}),
        ("diverse", 1, {"words": ["cafe"], "radius": "600m", "k": 4, "lambda": 0.3}),
        ("route", 2, {"via": ["pharmacy", "cafe"], "ordered": True, "k": 2, "geometry": True}),
    ],
)
def test_a_method_sends_its_arguments_as_the_request(db, op, ends, fields):
    request = {"op": op, **dict(zip(["from", "to"][:ends], [FROM, TO], strict=False)), **fields}
    arguments = {"lambda_" if name == "lambda" else name: value for name, value in fields.items()}
    response, expected = getattr(db, op)(*[STATION, MARKET][:ends], **arguments), db.query(request)
    assert answer(response) == answer(expected)
    assert response["method"] == expected["method"]
    assert any(response.get(name) for name in ("cost", "results", "routes"))


def test_every_form_of_a_location_means_the_same(db):
    cost = db.distance(STATION, MARKET)["cost"]
    for form in [list(STATION), np.array(STATION), "60.1699,24.9384", FROM, shapely.Point(STATION[::-1])]:
        assert db.distance(form, MARKET)["cost"] == cost
    vertex = db.route(STATION, MARKET)["routes"][0]["vertices"][3]
    forms = [vertex, np.int64(vertex), f"vertex:{vertex}", {"vertex": vertex}]
    assert len({db.distance(form, MARKET)["cost"] for form in forms}) == 1
    assert db.matrix(np.array([STATION, MARKET]), [MARKET])["costs"] == [[cost], [0]]


def test_among_takes_any_collection_of_ids(db):
    ids = db.nearest(STATION, words="cafe", k=np.int64(5)).to_frame()["id"]
    assert [place["id"] for place in db.nearest(STATION, among=ids[2:])["results"]] == list(ids[2:])
    assert db.nearest(STATION, among=[])["results"] == []


def test_responses_become_frames(db):
    found = db.nearest(STATION, words="cafe", k=3, geometry=True)
    frame = found.to_geoframe()
    assert list(frame["rank"]) == [1, 2, 3]
    assert list(frame.geometry.y) == [place["lat"] for place in found["results"]]
    assert frame.crs == "EPSG:4326" and "OpenStreetMap" in frame.attrs["licence"]
    assert frame["path"].to_crs(3067).length.to_numpy() == pytest.approx(frame["cost"].to_numpy(), rel=0.02)

    route = db.route(STATION, MARKET, via="pharmacy", geometry=True).to_geoframe()
    assert route.to_crs(3067).length[0] == pytest.approx(route["cost"][0], rel=0.02)
    cover = db.cover("near(pharmacy, 100m)", geometry=True)
    assert cover.to_geoframe().to_crs(3067).length.sum() == pytest.approx(cover["length"], rel=0.02)
    assert list(cover.to_frame()["id"]) == cover["places"]
    assert db.matrix([STATION], [STATION, MARKET]).to_frame().shape == (1, 2)
    assert pickle.loads(pickle.dumps(found)).to_geoframe().crs == frame.crs


def test_an_empty_answer_keeps_its_columns(db):
    frame = db.nearest(STATION, words="zzzzzz").to_geoframe()
    assert len(frame) == 0 and {"id", "cost", "geometry"} <= set(frame)


@pytest.mark.parametrize(
    ("call", "builtin", "kind", "cause"),
    [
        (lambda db: db.nearest(STATION[::-1]), LookupError, "no_road_nearby", "swapped"),
        (lambda db: db.nearest("place:none"), LookupError, "unknown_place", "none"),
        (lambda db: db.nearest("here"), ValueError, "invalid_request", "not a location"),
        (lambda db: db.nearest(True), ValueError, "invalid_request", "not a location"),
        (lambda db: db.nearest((float("nan"), 24)), ValueError, "invalid_request", "finite"),
        (lambda db: db.nearest(STATION, k=-1), ValueError, "invalid_request", "-1"),
        (lambda db: db.nearest(STATION, radius="5min"), ValueError, "invalid_request", "distances"),
        (lambda db: db.nearest(STATION, method="gtree"), ValueError, "missing_index", "gtree"),
        (lambda db: db.nearest(STATION, timeout=-1), ValueError, "invalid_request", "timeout"),
        (lambda db: db.nearest(STATION, timeout=0), TimeoutError, "timed_out", "time limit"),
        (lambda db: db.cover("near(cafe, 1km)", timeout=0), TimeoutError, "timed_out", "time limit"),
        (lambda db: db.cover("near(cafe"), ValueError, "syntax", "column"),
        (lambda db: db.query({"op": "nearest", "from": FROM, "kk": 1}), ValueError, "invalid_request", "kk"),
        (lambda db: db.route(STATION, MARKET).to_geoframe(), ValueError, "invalid_request", "geometry=True"),
        (lambda db: db.compact(), OSError, "read_only", "read-only"),
        (lambda db: wayside.open(__file__), OSError, "not_a_database", "not a Wayside"),
        (lambda db: wayside.open(__file__, pool="lots"), ValueError, "invalid_request", "pool size"),
    ],
)
def test_errors_are_ordinary_exceptions_with_a_kind(db, call, builtin, kind, cause):
    with pytest.raises(builtin, match=cause) as raised:
        call(db)
    sent = pickle.loads(pickle.dumps(raised.value))
    assert isinstance(sent, wayside.Error) and (sent.kind, str(sent)) == (kind, str(raised.value))


def test_a_missing_file_is_the_usual_error(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        wayside.open(tmp_path / "absent")


def test_closing_releases_the_file(copy):
    with wayside.open(copy, mmap=True) as reader, pytest.raises(wayside.FileError, match="in use"):
        wayside.open(copy, write=True, wait=0.1)
    with pytest.raises(ValueError, match="closed"):
        reader.info()
    with wayside.open(copy, write=True) as writer:
        assert writer.check()["problems"] == []


def test_the_pool_has_the_size_asked_for(helsinki):
    with wayside.open(helsinki) as roomy, wayside.open(helsinki, pool=4096) as tight:
        reads = [[each.nearest(STATION)["io"]["reads"] for _ in range(2)] for each in (roomy, tight)]
        roomy.clear_pool()
        assert reads[0][1] == 0 < reads[1][1] and roomy.nearest(STATION)["io"]["reads"] > 0


def test_local_shards_answer_as_the_database_does(db, tmp_path):
    assert len(db.write_shards(tmp_path, fragments=3, max_radius="300m")["files"]) == 3
    with wayside.open_shards(tmp_path) as shards:
        assert answer(shards.cover("near(cafe, 90m)")) == answer(db.cover("near(cafe, 90m)"))
        assert shards.check()["problems"] == []


def test_pandas_and_dask_are_optional(helsinki):
    script = f"""
import sys
sys.modules.update(dict.fromkeys(["pandas", "geopandas", "shapely", "distributed"]))
import wayside
print(len(wayside.open(sys.argv[1]).nearest_many([{STATION}], k=2)["id"]))
import wayside.cluster
"""
    done = subprocess.run([sys.executable, "-c", script, helsinki], capture_output=True, text=True)
    assert done.stdout == "2\n" and "wayside[cluster]" in done.stderr


def test_the_stubs_match_the_native_module(tmp_path):
    command = [sys.executable, "-m", "mypy.stubtest", "wayside._native"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
