from datetime import UTC, datetime

import pandas as pd
import pytest
from support import STATION, points

import wayside
from wayside import cluster

START, FIELD = (60.0, 24.0), (59.997, 24.0)


def street(folder, **more_columns):
    """Junctions 100 m apart by road. The kiosk is 222 m north of the second."""
    nodes = pd.DataFrame({"id": [1, 2, 3, 4], "lat": 60.0, "lon": [24.0, 24.001, 24.002, 24.003]})
    edges = pd.DataFrame({"u": [1, 2, 3], "v": [2, 3, 4], "length": 100.0, "oneway": False})
    rows = [
        ("kiosk", "cafe", 60.002, 24.001, None, 4, "Mo-Fr 09:00-17:00"),
        ("club", "cafe", 60.0, 24.002, "private", 30, None),
        ("night", "cafe", 60.0, 24.003, None, 12, "Fr 20:00-02:00"),
    ]
    places = pd.DataFrame(rows, columns=["id", "category", "lat", "lon", "access", "seats", "opening_hours"])
    wayside.build(nodes=nodes, edges=edges, places=places.assign(**more_columns), output=folder / "street")
    return wayside.open(folder / "street")


@pytest.fixture(scope="module")
def shops(tmp_path_factory):
    with street(tmp_path_factory.mktemp("street")) as opened:
        yield opened


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"words": "cafes"}, []),
        ({"words": "cafes", "interpret": "words"}, ["kiosk", "club", "night"]),
        ({"words": "cafes", "interpret": True}, ["kiosk", "night"]),
        ({"words": "cafe", "where": "seats > 5"}, ["club", "night"]),
        ({"words": "cafe", "open_at": "2027-01-08T10:00"}, ["kiosk"]),
        ({"words": "cafe", "open_at": datetime(2027, 1, 9, 1, 0, 30, 5)}, ["night"]),
        ({"words": "cafe", "off_road": True}, ["club", "night", "kiosk"]),
    ],
)
def test_the_fields_reach_every_search(shops, fields, expected):
    for op, more in [("nearest", {}), ("within", {"radius": "1km"}), ("ranked", {})]:
        assert list(getattr(shops, op)(START, **fields, **more).to_frame()["id"]) == expected
        assert list(getattr(shops, f"{op}_many")([START], **fields, **more)["id"]) == expected
    assert set(shops.diverse(START, radius="1km", **fields).to_frame()["id"]) == set(expected)


def test_a_route_takes_them_for_its_stops(shops):
    for condition in [{"where": "seats = 12"}, {"open_at": datetime(2027, 1, 9, 1)}]:
        [route] = shops.route(1, 2, via="cafes", interpret="words", **condition)["routes"]
        assert [(stop["id"], stop["gap"]) for stop in route["stops"]] == [("night", 0)]


def test_trips_can_count_their_gaps(shops):
    cost = pytest.approx(100 + 333.6, abs=0.2)
    assert shops.distance(FIELD, 2, off_road=True)["cost"] == cost
    assert shops.distance_many([FIELD], [2], off_road=True)["cost"][0] == cost
    for skip in (False, True):
        assert shops.matrix([FIELD], [2], off_road=True, skip_bad_rows=skip)["costs"] == [[cost]]


def test_the_gap_is_the_last_column_and_yields_its_name_to_an_attribute(shops, tmp_path):
    for frame in (shops.nearest(START).to_frame(), shops.nearest_many([START], attributes="seats").to_frame()):
        assert frame.columns[-1] == "gap" and list(frame["gap"]) == [222.4, 0, 0]
    with street(tmp_path, gap="wide") as db:
        for frame in (db.nearest(START).to_frame(), db.nearest_many([START], attributes="gap").to_frame()):
            assert (frame["gap"][0], frame["road_gap"][0]) == ("wide", 222.4)


def test_mistakes_are_told(shops):
    with pytest.raises(wayside.InvalidError, match="time zone"):
        shops.nearest(START, open_at=datetime(2027, 1, 8, tzinfo=UTC))
    with pytest.raises(wayside.InvalidError, match="column 8"):
        shops.nearest_many([START], where="seats >", skip_bad_rows=True)
    with pytest.warns(UserWarning, match="saets"):
        shops.nearest_many([START], where="saets > 5")


def test_everyday_names_are_listed_and_their_reading_is_told(db):
    assert "cash machine" in db.everyday_names("cash") and len(db.everyday_names(limit=3)) == 3
    [reading] = db.nearest(STATION, words="cash machine", interpret=True)["interpreted"]
    assert reading["word"] == "cash machine" and "atm" in reading["kinds"]


def test_shards_and_workers_interpret_as_the_database_does(client, db, helsinki, tmp_path):
    expr = 'near("cash machine", 50m)'
    expected = db.cover(expr, interpret="words")["places"]
    db.write_shards(tmp_path, fragments=3, max_radius="100m")
    with wayside.open_shards(tmp_path) as local, cluster.Shards(client, tmp_path) as spread:
        assert expected and all(each.cover(expr, interpret="words")["places"] == expected for each in (local, spread))
    fields = {"words": "cafes", "interpret": True, "where": "has opening_hours", "off_road": True, "k": 2}
    with cluster.Database(client, helsinki) as spread:
        frame = spread.nearest_many(points(20), **fields).to_frame()
    assert len(frame) == 40
    pd.testing.assert_frame_equal(frame, db.nearest_many(points(20), **fields).to_frame())
