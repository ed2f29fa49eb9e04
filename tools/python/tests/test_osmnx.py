"""Graphs from the real OSMnx, with networkx as the judge of every distance."""

import math
import random

import networkx as nx
import osmium
import osmnx as ox
import pytest
from support import SAMPLE

import wayside


@pytest.fixture(scope="module")
def streets(tmp_path_factory):
    """Helsinki's streets on made-up hills, so that a two-way street's `effort` differs by direction."""
    path = tmp_path_factory.mktemp("osmnx") / "helsinki.osm"
    present = {node.id for node in osmium.FileProcessor(SAMPLE, osmium.osm.NODE)}
    with osmium.BackReferenceWriter(path, ref_src=SAMPLE) as writer:
        for way in osmium.FileProcessor(SAMPLE, osmium.osm.WAY):
            # OSMnx refuses a way that the extract has clipped.
            if "highway" in way.tags and all(node.ref in present for node in way.nodes):
                writer.add(way)
    graph = ox.graph_from_xml(path)
    rng = random.Random(1)
    heights = {node: rng.uniform(0, 10) for node in graph}
    for start, end, edge in graph.edges(data=True):
        edge["length"] = round(edge["length"], 3)
        edge["effort"] = round(edge["length"] + 8 * max(0, heights[end] - heights[start]), 3)
    return graph


def assert_distances(expected, weight, tmp_path, nodes, edges, **settings):
    wayside.build(nodes=nodes, edges=edges, cost_column=weight, output=tmp_path / "db", **settings)
    vertices = sorted(expected)
    origins = random.Random(2).sample(vertices, 20)
    with wayside.open(tmp_path / "db") as db:
        rows = db.matrix(origins, vertices)["costs"]
    for origin, row in zip(origins, rows, strict=True):
        right = nx.single_source_dijkstra_path_length(expected, origin, weight=weight)
        found = [math.inf if cost is None else cost for cost in row]
        assert found == pytest.approx([right.get(vertex, math.inf) for vertex in vertices], abs=0.002)


@pytest.mark.parametrize("weight", ["length", "effort"])
@pytest.mark.parametrize("shapes", ["all", "bent", "none"])
def test_each_direction_keeps_its_own_cost(streets, tmp_path, weight, shapes):
    nodes, edges = ox.graph_to_gdfs(streets, fill_edge_geometry=shapes == "all")
    edges = edges.drop(columns="geometry") if shapes == "none" else edges
    assert_distances(streets, weight, tmp_path, nodes, edges)


def test_an_undirected_graph_keeps_its_one_way_streets(streets, tmp_path):
    nodes, edges = ox.graph_to_gdfs(ox.convert.to_undirected(streets))
    assert (edges["oneway"] & (edges["from"] != edges.index.get_level_values("u"))).any()
    assert_distances(streets, "length", tmp_path, nodes, edges)


def test_an_undirected_graph_runs_both_ways_without_its_oneway_column(streets, tmp_path):
    undirected = ox.convert.to_undirected(streets)
    nodes, edges = ox.graph_to_gdfs(undirected)
    assert_distances(undirected, "length", tmp_path, nodes, edges.drop(columns="oneway"), two_way=True)
