import random
import shutil
import time

import numpy as np
import pandas as pd
import pytest
from deaths import doom
from distributed import Client
from support import STATION, answer, local_cluster, points

import wayside
from wayside import cluster
from wayside.cluster import _tasks
from wayside.cluster._placement import place

EXPRESSIONS = [
    "near(cafe, 100m) and not near(bar, 50m)",
    "near(pharmacy, 300m) or near(bank, 20m)",
    "from(60.1699,24.9384, 250m) and near(restaurant, 30m)",
]
REQUESTS = [{"op": "cover", "expr": expr, "geometry": True} for expr in EXPRESSIONS]


@pytest.fixture(scope="module")
def folder(db, tmp_path_factory):
    path = tmp_path_factory.mktemp("shards")
    db.write_shards(path, fragments=6, max_radius="300m")
    return path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def open_fragments(client):
    def own():
        return sorted(int(file.path.rsplit("-")[-1].split(".")[0]) for file in _tasks._shards)

    return client.run(own)


def test_tasks_write_the_same_shards_as_one_process_though_a_worker_dies(client, helsinki, folder, tmp_path):
    victim = doom(client, "write_shard")
    info = cluster.write_shards(client, helsinki, tmp_path, fragments=6, max_radius="300m")
    assert [file["fragment"] for file in info["files"]] == list(range(6))
    assert contents(tmp_path) == contents(folder) and victim not in client.nthreads()


def test_other_shards_are_replaced_only_when_asked(client, helsinki, folder, tmp_path):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    with pytest.raises(wayside.ShardError, match="different build"):
        cluster.write_shards(client, helsinki, tmp_path, fragments=2)
    for fragments in (0, 10**9):
        with pytest.raises(wayside.InvalidError, match="fragments"):
            cluster.write_shards(client, helsinki, tmp_path, fragments=fragments, overwrite=True)
    assert contents(tmp_path) == contents(folder)
    cluster.write_shards(client, helsinki, tmp_path, fragments=3, overwrite=True)
    assert len(contents(tmp_path)) == 4


def test_each_shard_stays_open_on_one_worker_and_workers_exchange_nothing(client, db, folder):
    with cluster.Shards(client, folder) as shards:
        assert list(map(answer, shards.query_many(REQUESTS))) == [answer(db.query(request)) for request in REQUESTS]
        assert shards.cover(EXPRESSIONS[0], geometry=True)["io"]["reads"] == 0
        assert open_fragments(client) == {worker: sorted(held) for worker, held in shards.placement().items()}
        assert shards.query_many([]) == []
    assert not any(open_fragments(client).values())
    assert not any(client.run(lambda dask_worker: len(dask_worker.transfer_incoming_log)).values())
    with pytest.raises(ValueError, match="closed"):
        shards.cover(EXPRESSIONS[0])


def test_a_dead_workers_shards_move(client, db, folder):
    with cluster.Shards(client, folder) as shards:
        expected = [answer(db.query(request)) for request in REQUESTS]
        victim = doom(client, "answer_parts")
        assert list(map(answer, shards.query_many(REQUESTS))) == expected
        assert victim not in shards.placement()
        client.wait_for_workers(4, timeout=120)
        assert list(map(answer, shards.query_many(REQUESTS))) == expected
        assert open_fragments(client) == {worker: sorted(held) for worker, held in shards.placement().items()}


def test_a_shard_that_cannot_be_had_is_an_error(client, db, folder, tmp_path):
    own = shutil.copytree(folder, tmp_path / "own")
    with cluster.Shards(client, own) as shards:
        (own / "fragment-4.shard").unlink()
        with pytest.raises(wayside.ShardError, match=r"fragment-4\.shard"):
            shards.cover(EXPRESSIONS[0])
        with pytest.raises(wayside.ShardError, match="missing"):
            cluster.Shards(client, own)
        db.write_shards(tmp_path / "other", fragments=6, max_radius="200m", only=4)
        shutil.copy(tmp_path / "other/fragment-4.shard", own)
        with pytest.raises(wayside.ShardError, match="another build"):
            shards.cover(EXPRESSIONS[0])
    with pytest.raises(wayside.ShardError, match="give their folder"):
        cluster.Shards(client, folder / "fragment-0.shard")


def test_a_refused_request_raises_what_it_would_at_home(client, folder):
    with cluster.Shards(client, folder) as shards:
        with pytest.raises(wayside.InvalidError, match="in request 1 of") as raised:
            shards.query_many([REQUESTS[0], {"op": "cover", "expr": "near("}, REQUESTS[1]])
        assert raised.value.kind == "syntax"
        with pytest.raises(wayside.NotFoundError):
            shards.cover("from(vertex:1, 10m)")
        with pytest.raises(wayside.TimedOutError):
            shards.cover(EXPRESSIONS[0], timeout=0)


def test_a_cluster_that_loses_every_worker_is_an_error(folder):
    with local_cluster(1) as alone, Client(alone, set_as_default=False) as client:
        shards = cluster.Shards(client, folder, worker_wait=0.2)
        alone.scale(0)
        while client.nthreads():
            time.sleep(0.05)
        with pytest.raises(wayside.ShardError, match="no worker"):
            shards.cover(EXPRESSIONS[0])
        # This task is already with the scheduler when the lack of workers shows.
        with pytest.raises(wayside.ShardError, match="no worker"):
            cluster.Shards(client, folder, worker_wait=0.2)


def test_an_adaptive_cluster_wakes_from_zero_workers(db, helsinki, folder):
    with local_cluster(0) as adaptive, Client(adaptive, set_as_default=False) as client:
        adaptive.adapt(minimum=0, maximum=1, interval="200ms", wait_count=5)

        def fall_asleep():
            while client.nthreads() or adaptive.workers:
                time.sleep(0.05)

        with cluster.Shards(client, folder) as shards, cluster.Database(client, helsinki) as spread:
            fall_asleep()
            assert answer(shards.query(REQUESTS[0])) == answer(db.query(REQUESTS[0]))
            fall_asleep()
            found = spread.nearest_many([STATION], k=2.0)
            assert list(found["id"]) == list(db.nearest_many([STATION], k=2)["id"])


def test_origins_are_spread_over_workers_though_one_dies(client, db, helsinki):
    origins = pd.DataFrame(points(500), columns=["lat", "lon"], index=range(1000, 1500))
    origins.loc[1400] = 0
    fields = {"words": "cafe", "k": 3, "attributes": ["opening_hours"], "skip_bad_rows": True}
    with cluster.Database(client, helsinki) as spread:
        victim = doom(client, "answer_origins")
        found = spread.nearest_many(origins, **fields)
        pd.testing.assert_frame_equal(found.to_frame(), db.nearest_many(origins, **fields).to_frame())
        assert list(found.skipped) == [400] and victim not in client.nthreads()
        with pytest.raises(wayside.NotFoundError, match="origin 1400"):
            spread.nearest_many(origins)
        pairs = np.array(points(50)), points(50, seed=2)
        assert list(spread.distance_many(*pairs)["cost"]) == list(db.distance_many(*pairs)["cost"])
        assert len(spread.nearest_many([])["id"]) == 0


def test_workers_hold_the_database_until_it_is_closed(client, copy):
    with cluster.Database(client, copy) as spread:
        spread.nearest_many([STATION])
        with pytest.raises(wayside.FileError):
            wayside.open(copy, write=True)
    with cluster.Database(client, copy) as spread:
        with wayside.open(copy, write=True) as writer, writer.transaction() as changes:
            changes.put("new", STATION)
        with pytest.raises(wayside.InvalidError, match="changed"):
            spread.nearest_many([STATION])


def test_placement_is_whole_even_and_steady():
    rng = random.Random(1)
    for fragments in range(1, 20):
        homes = {}
        for _ in range(20):
            workers = rng.sample("abcdefg", rng.randint(1, 7))
            homes = place(fragments, workers, homes)
            counts = [len(homes.get(worker, ())) for worker in workers]
            assert sorted(fragment for held in homes.values() for fragment in held) == list(range(fragments))
            assert sum(counts) == fragments and max(counts) - min(counts) <= 1
            assert place(fragments, workers, homes) == homes
