import multiprocessing
import os
import signal

import pytest
from support import STATION

import wayside

FORK = multiprocessing.get_context("fork")


def in_child(work):
    """What `work` returns in a forked child, or the kind and message of its error."""
    ours, theirs = FORK.Pipe()

    def report():
        try:
            theirs.send(work())
        except wayside.Error as error:
            theirs.send((error.kind, str(error)))

    child = FORK.Process(target=report, daemon=True)
    child.start()
    assert ours.poll(60), "the child hangs"
    outcome = ours.recv()
    child.join()
    return outcome


def add(db, id):
    with db.transaction() as transaction:
        transaction.put(id, STATION, category="forked")


def assert_refused(outcome):
    kind, message = outcome
    assert kind == "stale"
    assert message.endswith("open the file again")


def test_a_child_cannot_use_its_parents_writer(copy, tmp_path):
    with wayside.open(copy, write=True) as db:
        uses = [
            lambda: add(db, "child"),
            lambda: db.nearest(STATION, words="cafe"),
            lambda: db.place("parent"),
            lambda: db.write_shards(tmp_path / "shards", fragments=2),
            db.compact,
            db.check,
            db.info,
        ]
        for use in uses:
            assert_refused(in_child(use))
        add(db, "parent")
    with wayside.open(copy) as db:
        assert (db.place("child"), db.place("parent")["id"]) == (None, "parent")


def test_a_child_cannot_join_its_parents_transaction(copy):
    with wayside.open(copy, write=True) as db:
        with db.transaction() as transaction:
            transaction.put("parent", STATION)
            for use in [lambda: transaction.put("child", STATION), transaction.commit, lambda: add(db, "child")]:
                assert_refused(in_child(use))
        assert (db.place("child"), db.place("parent")["id"]) == (None, "parent")


def test_a_child_does_not_free_its_parents_lock(copy):
    with wayside.open(copy, write=True) as db:
        in_child(db.close)
        with pytest.raises(wayside.FileError, match="in use"):
            wayside.open(copy)


def test_closing_frees_the_lock_while_a_child_lives(copy):
    done = FORK.Event()
    with wayside.open(copy, write=True) as db, db.transaction():
        # The transaction's thread keeps the child's copy of the file open.
        child = FORK.Process(target=done.wait, daemon=True)
        child.start()
    try:
        with wayside.open(copy, write=True) as db:
            add(db, "later")
            assert db.place("later")["category"] == "forked"
    finally:
        done.set()
        child.join()


def test_a_killed_writer_leaves_no_lock_with_its_child(copy):
    ours, theirs = FORK.Pipe()

    def write_fork_and_die():
        with wayside.open(copy, write=True):
            if os.fork() == 0:
                theirs.send(os.getpid())
                signal.pause()
            os._exit(0)

    parent = FORK.Process(target=write_fork_and_die)
    parent.start()
    orphan = ours.recv()
    try:
        with wayside.open(copy, write=True, wait=30) as db:
            assert db.info()["pending_changes"] == 0
    finally:
        os.kill(orphan, signal.SIGKILL)
        parent.join()


def test_children_that_open_the_file_again_lose_nothing(copy):
    def reopen_and_add(id):
        with wayside.open(copy, write=True) as own:
            add(own, id)

    with wayside.open(copy, write=True) as db:
        add(db, "a")
    for id in "bcd":
        assert in_child(lambda id=id: reopen_and_add(id)) is None
    with wayside.open(copy) as db:
        assert [db.place(id)["id"] for id in "abcd"] == list("abcd")


@pytest.mark.parametrize("options", [{}, {"mmap": True}, {"pool": "8pages"}])
def test_a_child_reads_what_its_parent_opened_for_reading(copy, options):
    request = {"op": "nearest", "from": {"lat": STATION[0], "lon": STATION[1]}, "words": ["cafe"]}
    with wayside.open(copy, **options) as db:
        assert in_child(lambda: db.query(request)["results"]) == db.query(request)["results"]
