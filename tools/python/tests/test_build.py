from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from shapely import LineString, Point, box
from support import SAMPLE

import wayside


@pytest.fixture
def osmnx():
    """Frames shaped as OSMnx's: a two-way street, listed twice, and then a bent one-way street."""
    spots = {10: (24.940, 60.170), 20: (24.942, 60.170), 2**53 + 1: (24.944, 60.170)}
    a, b, c = spots
    nodes = gpd.GeoDataFrame(
        [{"y": y, "x": x, "geometry": Point(x, y)} for x, y in spots.values()],
        index=pd.Index(spots, name="osmid"),
        crs=4326,
    )
    lines = [[spots[a], spots[b]], [spots[b], spots[a]], [spots[b], (24.943, 60.171), spots[c]]]
    edges = gpd.GeoDataFrame(
        {"osmid": [1, 1, [2, 3]], "oneway": [False, False, True], "length": [110.625, 110.625, 248.125]},
        geometry=[LineString(line) for line in lines],
        index=pd.MultiIndex.from_tuples([(a, b, 0), (b, a, 0), (b, c, 0)], names=["u", "v", "key"]),
        crs=4326,
    )
    places = gpd.GeoDataFrame(
        {"name": ['Café "Ö"; 1,\n2', None], "amenity": ["cafe", None], "shop": [None, "bakery"]},
        geometry=[Point(spots[b]), box(24.9414, 60.1699, 24.9416, 60.1701)],
        index=pd.MultiIndex.from_tuples([("node", 7), ("way", 7)], names=["element", "id"]),
        crs=4326,
    )
    return {"nodes": nodes, "edges": edges, "places": places}


def projected(frames):
    moved = {name: frame.to_crs(3067) for name, frame in frames.items()}
    nodes = moved["nodes"]
    return {**moved, "nodes": nodes.assign(x=nodes.geometry.x, y=nodes.geometry.y)}


@pytest.mark.parametrize("prepare", [dict, projected])
def test_osmnx_frames_build(osmnx, tmp_path, prepare):
    frames = prepare(osmnx)
    before = {name: frame.copy() for name, frame in frames.items()}
    info = wayside.build(**frames, output=tmp_path / "db", licence="ODbL")["info"]
    assert (info["vertices"], info["edges"], info["unit"], info["space"]) == (3, 2, "m", "degrees")
    assert all(frames[name].equals(before[name]) for name in frames)
    with wayside.open(tmp_path / "db") as db:
        found = db.nearest((60.170, 24.940)).to_frame()
        assert list(found["id"]) == ["w7", "n7"] and list(found["category"]) == ["bakery", "cafe"]
        assert found["name"][1] == 'Café "Ö"; 1,\n2' and found.attrs["licence"] == "ODbL"
        assert list(found["cost"]) == pytest.approx([110.625 * 0.75, 110.625], abs=0.05)
        assert db.matrix([10, 2**53 + 1], [10, 2**53 + 1])["costs"] == [[0, 358.75], [None, 0]]
        assert len(db.route(20, 2**53 + 1, geometry=True)["routes"][0]["geometry"]) == 3


def test_a_plane_keeps_its_coordinate_system(osmnx, tmp_path):
    wayside.build(**{**projected(osmnx), "places": osmnx["places"]}, space="plane", output=tmp_path / "db")
    with wayside.open(tmp_path / "db") as db:
        found = db.nearest_many(osmnx["nodes"].iloc[:1], words="cafe").to_geoframe()
    assert found.crs == "EPSG:3067" and list(found["origin"]) == [10]
    assert found.to_crs(4326).geometry.x[0] == pytest.approx(24.942)


def test_frames_and_files_mix(tmp_path):
    shops = pd.DataFrame({"no": [5], "north": [60.170], "east": [24.941], "keywords": [["wifi", "late"]], "m²": [1.5]})
    (tmp_path / "more.csv").write_text("no,north,east\nx,60.171,24.945\nfar,10,10\n")
    columns = {"id_column": "no", "lat_column": "north", "lon_column": "east"}
    with pytest.warns(UserWarning, match="1 place"):
        summary = wayside.build(
            SAMPLE,
            places=[shops.set_index("no"), tmp_path / "more.csv"],
            output=tmp_path / "db",
            osm_places=False,
            profile="car",
            metric="time",
            indexes=["alt", "gtree"],
            page_size=8192,
            **columns,
        )
    info = summary["info"]
    assert (info["places"], summary["far_places"], info["unit"], info["page_size"]) == (2, 1, "s", 8192)
    assert "gtree" in info["indexes"] and "labels" not in info["indexes"]
    with wayside.open(tmp_path / "db") as db:
        assert db.place("5")["keywords"] == ["late", "wifi"] and db.place("5")["attributes"] == {"m²": "1.5"}


def test_the_marks_of_a_file_do_not_change_a_frame(tmp_path: Path) -> None:
    edges = pd.DataFrame({"source": [1, 2], "target": [2, 3], "cost": [1.234, 2.125]})
    edges["reverse_cost"] = pd.Series([3.125, None], dtype=object)
    (tmp_path / "shops.csv").write_text("id;name;from;to;offset\na;Kiosk;2;3;1,125\n")
    wayside.build(edges=edges, places=tmp_path / "shops.csv", separator=";", decimal_mark=",", output=tmp_path / "db")
    with wayside.open(tmp_path / "db") as db:
        assert (db.distance(1, "place:a")["cost"], db.distance(2, 1)["cost"]) == (2.359, 3.125)


def test_an_attribute_never_takes_another_column(tmp_path: Path) -> None:
    edges = pd.DataFrame({"source": [1], "target": [2], "cost": [7]})
    places = pd.DataFrame({"name": ["a"], "vertex": [2], "cost": ["cheap"], "place_cost": ["low"]})
    wayside.build(edges=edges, places=places, two_way=True, output=tmp_path / "db")
    with wayside.open(tmp_path / "db") as db:
        for found in (db.nearest(1), db.nearest_many([1], attributes=["cost", "place_cost"])):
            row = found.to_frame().iloc[0]
            assert (row["cost"], row["place_cost"], row["place_place_cost"]) == (7, "low", "cheap")


def test_vertex_ids_beside_missing_values_stay_whole(tmp_path):
    edges = pd.DataFrame({"source": [1], "target": [2], "cost": [1.234]})
    places = pd.DataFrame([{"name": "a", "vertex": 2}, {"name": "b", "from": 1, "to": 2, "offset": 0.125}])
    wayside.build(edges=edges, places=places, two_way=True, output=tmp_path / "db")
    with wayside.open(tmp_path / "db") as db:
        assert [(place["id"], place["cost"]) for place in db.nearest(1)["results"]] == [("2", 0.125), ("1", 1.234)]


def test_a_failed_build_names_the_cause_and_loses_nothing(osmnx, tmp_path):
    output = tmp_path / "db"
    wayside.build(**osmnx, output=output)
    before = output.read_bytes()
    with pytest.raises(FileExistsError):
        wayside.build(**osmnx, output=output)
    for changes, kind, cause in [
        ({"edges": osmnx["edges"].assign(length=[1, -1, 1])}, wayside.InvalidError, "edges, line 3.*negative"),
        ({"edges": osmnx["edges"].drop(columns="length")}, wayside.InvalidError, "cost"),
        ({"edges": None}, wayside.InvalidError, "no network"),
        ({"places": tmp_path / "absent.csv"}, FileNotFoundError, "absent"),
        ({"places": {"id": [1]}}, TypeError, "data frame"),
        ({"indexes": "quick"}, wayside.InvalidError, "quick"),
        ({"pagesize": 1}, TypeError, "pagesize"),
    ]:
        with pytest.raises(kind, match=cause):
            wayside.build(**{**osmnx, **changes}, output=output, overwrite=True)
    assert list(tmp_path.iterdir()) == [output] and output.read_bytes() == before


def test_nested_columns_give_their_values_and_not_their_keys(tmp_path):
    edges = pd.DataFrame({"source": [1], "target": [2], "cost": [7]})
    categories = {"primary": "pharmacy", "alternate": np.array(["drugstore"]), "confidence": np.nan}
    places = pd.DataFrame({"vertex": [2], "names": [{"primary": "Adler", "common": None}], "categories": [categories]})
    wayside.build(edges=edges, places=places, two_way=True, output=tmp_path / "db")
    with wayside.open(tmp_path / "db") as db:
        [found] = db.nearest(1, words="drugstore")["results"]
        assert (found["name"], found["category"]) == ("Adler", "pharmacy")
        assert db.nearest(1, words="primary")["results"] == []


def test_turns_come_from_a_frame(osmnx, tmp_path):
    turns = pd.DataFrame({"path": [[10, 20, 2**53 + 1], [10, 20, 10]]})
    summary = wayside.build(**osmnx, turns=turns, output=tmp_path / "a")
    assert (summary["turn_restrictions"], summary["turns"]["applied"]) == (2, 2)
    with pytest.raises(wayside.Error, match="turns, line 2: no road leads from vertex 20 to vertex 99"):
        wayside.build(**osmnx, turns=pd.DataFrame({"path": ["10 20 99"]}), output=tmp_path / "b")


def test_turn_restrictions_can_be_ignored(tmp_path):
    summary = wayside.build(SAMPLE, profile="car", osm_places=False, turn_restrictions=False, output=tmp_path / "a")
    assert summary["turns"]["ignored"] == summary["turn_restrictions"] > 0
    assert summary["turns"]["applied"] == 0


def test_synonyms_come_from_a_frame(tmp_path):
    edges = pd.DataFrame({"source": [1], "target": [2], "cost": [7]})
    places = pd.DataFrame({"id": ["a"], "vertex": [2], "category": ["pharmacy"]})
    synonyms = pd.DataFrame({"name": [["Apotheke", "apteekki"]], "kind": ["pharmacy"]})
    wayside.build(edges=edges, places=places, synonyms=synonyms, output=tmp_path / "a")
    with wayside.open(tmp_path / "a") as db:
        request = {"op": "nearest", "from": {"vertex": 1}, "words": ["apteekki"], "interpret": True}
        assert [found["id"] for found in db.query(request)["results"]] == ["a"]
    with pytest.raises(wayside.InvalidError, match="synonyms, line 2: the kind is empty"):
        wayside.build(edges=edges, synonyms=synonyms.assign(kind=""), output=tmp_path / "b")


def test_more_tags_can_be_kept(tmp_path):
    wayside.build(SAMPLE, keep_tags="addr:*,level", indexes="none", output=tmp_path / "a")
    with wayside.open(tmp_path / "a") as db:
        cafes = db.nearest((60.17, 24.94), words="cafe", k=100)["results"]
    assert {"addr:street", "level", "wheelchair"} <= {key for cafe in cafes for key in cafe.get("attributes", {})}
