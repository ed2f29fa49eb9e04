import math

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from shapely import Point
from support import MARKET, STATION, all_costs, points, random_tables

import wayside
from wayside._bulk import matrix_skipping_bad_rows
from wayside._locations import Locations


@pytest.mark.filterwarnings("ignore:the cost is 0")
@pytest.mark.parametrize("seed", range(5))
def test_bulk_answers_match_brute_force(tmp_path, seed):
    edges, places, vertices = random_tables(seed)
    wayside.build(edges=edges, places=places, output=tmp_path / "db")
    costs, cafes = all_costs(edges, vertices), places[places["category"] == "cafe"]
    expected = []
    for origin, vertex in enumerate(vertices):
        reached = sorted((costs[vertex, cafe.vertex], cafe.id) for cafe in cafes.itertuples())
        expected += [(origin, id, cost) for cost, id in reached[:4] if cost < math.inf]
    with wayside.open(tmp_path / "db", pool="2pages") as db:
        found = db.nearest_many(np.array(vertices), words="cafe", k=4, threads=3)
        trips = db.distance_many(*np.array(list(costs)).T)
    assert list(zip(found["origin"], found["id"], found["cost"], strict=True)) == expected
    assert found.to_geoframe().geometry.isna().all()
    assert list(np.nan_to_num(trips["cost"], nan=math.inf)) == list(costs.values())


@pytest.mark.parametrize(
    ("op", "fields"),
    [
        ("nearest", {"words": ["cafe", "bar"], "match": "any", "k": 3, "radius": 200, "filter": "not pub"}),
        ("within", {"words": ["caffe", "bank"], "match": "any", "radius": "150m", "typos": 1}),
        ("ranked", {"words": ["sushi", "bar"], "k": 2, "score": "blend", "alpha": 0.9, "scale": 900}),
    ],
)
def test_a_bulk_call_is_the_single_calls_in_order(db, op, fields):
    origins = points(60)
    frame = getattr(db, f"{op}_many")(np.array(origins), attributes="opening_hours", threads=4, **fields).to_frame()
    singles = [getattr(db, op)(at, **fields).to_frame().assign(origin=row) for row, at in enumerate(origins)]
    expected = pd.concat([single for single in singles if len(single)], ignore_index=True)
    assert ("score" in frame) == (op == "ranked") and frame["opening_hours"].notna().any()
    pd.testing.assert_frame_equal(frame, expected[frame.columns], check_dtype=False)


def test_origins_come_in_many_forms(db):
    array = np.array(points(5))
    frame = pd.DataFrame(array, columns=["Lat", "Lon"], index=list("abcde"))
    shaped = gpd.GeoDataFrame(frame, geometry=gpd.points_from_xy(frame["Lon"], frame["Lat"], crs=4326)).to_crs(3067)
    expected = db.nearest_many(array, k=2)
    assert list(expected["origin"]) == [0, 0, 1, 1, 2, 2, 3, 3, 4, 4]
    for form in [points(5), iter(points(5)), np.asfortranarray(array), frame, shaped, shaped.geometry]:
        found = db.nearest_many(form, k=2)
        assert list(found["id"]) == list(expected["id"])
    assert list(found["origin"]) == list("aabbccddee")
    assert list(found.to_geoframe().geometry.x) == list(expected["lon"])


def test_no_origins_give_no_rows(db):
    assert db.nearest_many([]).to_geoframe().shape == (0, 10)


def test_an_origin_off_the_network_raises_or_is_skipped(db):
    origins = pd.DataFrame([STATION, (0, 0), MARKET, (None, None)], columns=["lat", "lon"], index=list("abcd"))
    with pytest.raises(wayside.NotFoundError, match="origin b: no road"):
        db.nearest_many(origins)
    found = db.nearest_many(origins, k=1, skip_bad_rows=True)
    assert list(found["origin"]) == ["a", "c"]
    assert list(found.skipped) == [1, 3] and found.skipped[1].kind == "no_road_nearby"
    assert list(db.distance_many([STATION, STATION], [(0, 0), MARKET], skip_bad_rows=True)["origin"]) == [1]


@pytest.mark.parametrize(
    ("origins", "fields", "cause"),
    [
        ([STATION], {"radius": "5min"}, "distances"),
        ([STATION], {"filter": "a and"}, "column"),
        ([STATION], {"threads": 0}, "threads"),
        (STATION, {}, "not a location"),
        ("vertex:1", {}, "single"),
        (np.zeros((2, 3)), {}, "shape"),
        (np.array(STATION), {}, "shape"),
        (pd.DataFrame({"north": [1]}), {}, "north"),
        (gpd.GeoSeries.from_wkt(["LINESTRING (0 0, 1 1)"]), {}, "points"),
    ],
)
def test_a_bad_request_is_never_skipped_as_a_bad_row(db, origins, fields, cause):
    with pytest.raises(wayside.InvalidError, match=cause):
        db.nearest_many(origins, skip_bad_rows=True, **fields)


@pytest.mark.parametrize(
    "gap", [(math.nan, 24.9), [60.1, math.inf], (None, None), {"lat": math.nan, "lon": 1}, None, pd.NA, Point()]
)
def test_a_gap_in_a_list_is_a_bad_row_as_it_is_in_an_array(db, gap):
    found = db.nearest_many([STATION, gap, MARKET], k=1, skip_bad_rows=True)
    assert list(found["origin"]) == [0, 2] and list(found.skipped) == [1]
    assert list(db.distance_many([STATION, STATION], [gap, MARKET], skip_bad_rows=True)["origin"]) == [1]
    with pytest.raises(wayside.InvalidError, match="origin 1"):
        db.nearest_many([STATION, gap])


@pytest.mark.parametrize("dtype", [float, "Int64", object])
def test_a_gap_in_a_column_of_vertices_is_a_bad_row(db, dtype):
    vertex = db.route(STATION, MARKET)["routes"][0]["vertices"][0]
    found = db.nearest_many(pd.DataFrame({"vertex": [None, vertex]}, dtype=dtype), k=1, skip_bad_rows=True)
    assert list(found["id"]) == [db.nearest(vertex, k=1)["results"][0]["id"]] and list(found.skipped) == [0]


def test_a_far_point_can_be_left_out_of_a_matrix(db):
    def matrix(*sides):
        return matrix_skipping_bad_rows(db.query, {"op": "matrix"}, *(Locations.of(side, None) for side in sides))

    cost = db.distance(STATION, MARKET)["cost"]
    found = matrix([(0, 0), STATION], np.array([MARKET, (math.nan, 1), STATION]))
    assert found["costs"] == [[None, None, None], [cost, None, 0]]
    assert "no road" in found["skipped"]["from"][0] and list(found["skipped"]["to"]) == [1]
    assert matrix([(0, 0)], [MARKET])["costs"] == matrix([MARKET], [(0, 0)])["costs"] == [[None]]
