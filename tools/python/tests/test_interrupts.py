import _thread
import multiprocessing
import threading

import numpy as np
import pandas as pd
import pytest
from support import STATION, points

import wayside


def interrupt(call):
    """Presses Ctrl-C from another thread, which can run only if the call has released the interpreter."""
    timer = threading.Timer(0.5, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        timer.cancel()


def test_ctrl_c_stops_a_bulk_call(db):
    # Left alone, it would visit the whole network ten million times.
    origins = np.tile(points(10), (1_000_000, 1))
    nowhere = db.nearest(STATION, k=1_000_000)["results"][-1]["id"]
    interrupt(lambda: db.nearest_many(origins, among=[nowhere], method="ine"))
    assert db.nearest(STATION)["results"]


def test_ctrl_c_stops_a_wait_for_the_lock(copy):
    with wayside.open(copy):
        interrupt(lambda: wayside.open(copy, write=True, wait=1e6))


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    side, path = 400, tmp_path_factory.mktemp("grid") / "edges.csv"
    ids = np.arange(side * side).reshape(side, side)
    sources, targets = np.append(ids[:, :-1], ids[:-1]), np.append(ids[:, 1:], ids[1:])
    pd.DataFrame({"source": sources, "target": targets, "cost": sources % 7 + 1}).to_csv(path, index=False)
    return path


def test_ctrl_c_stops_a_build_and_leaves_no_file(grid, tmp_path):
    interrupt(lambda: wayside.build(grid, output=tmp_path / "db", two_way=True, indexes="all"))
    assert list(tmp_path.iterdir()) == []


def test_ctrl_c_stops_one_long_query(db):
    many = points(5000)
    interrupt(lambda: db.matrix(many, many, method="alt"))
    assert db.matrix([STATION], [STATION])["costs"] == [[0]]


def test_a_forked_child_can_use_all_cores(db):
    def count():
        raise SystemExit(len(db.nearest_many(points(3), k=2)["id"]))

    db.nearest_many(points(3))
    child = multiprocessing.get_context("fork").Process(target=count, daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 6


def test_a_usually_quick_query_that_runs_long_still_stops(grid, tmp_path):
    places = pd.DataFrame({"vertex": range(0, 160_000, 8), "name": "spot"})
    wayside.build(grid, places=places, output=tmp_path / "db", two_way=True, indexes="none")
    with wayside.open(tmp_path / "db") as db:
        slow = {"k": len(places), "method": "scan", "geometry": True}
        interrupt(lambda: db.nearest(0, **slow))
        with pytest.raises(wayside.TimedOutError):
            db.nearest(0, **slow, timeout=0.4)
