from concurrent.futures import ThreadPoolExecutor

import pytest
from support import MARKET, STATION

import wayside


@pytest.fixture
def writer(copy):
    with wayside.open(copy, write=True) as db:
        yield db


def ids(db, word):
    return [place["id"] for place in db.nearest(STATION, words=word)["results"]]


def test_a_block_commits_as_it_ends(writer, copy):
    with writer.transaction() as changes:
        changes.insert("a", STATION, name="Quokka", keywords="xwifi", attributes={"floor": "2"})
        changes.put("b", STATION, category="quokka", aliases=["Xalias"])
        changes.put("c", STATION, name="Quokka")
        changes.delete("c")
        changes.move_place("a", MARKET)
        changes.add_word("b", "xwifi")
        changes.drop_word("a", "xwifi")
        assert ids(writer, "quokka") == []
    assert writer.compact()["pending_changes"] == 0
    writer.close()
    with wayside.open(copy) as db:
        assert (ids(db, "quokka"), ids(db, "xwifi"), ids(db, "xalias")) == (["b", "a"], ["b"], ["b"])
        assert db.place("a")["attributes"] == {"floor": "2"} and db.place("c") is None
        assert db.complete("quok") == [{"word": "quokka", "places": 2}]


def test_an_exception_or_a_roll_back_discards_everything(writer):
    with pytest.raises(KeyboardInterrupt), writer.transaction() as changes:
        changes.put("a", STATION)
        raise KeyboardInterrupt
    with writer.transaction() as changes:
        changes.put("a", STATION)
        changes.roll_back()
    assert writer.place("a") is None
    with pytest.raises(ValueError, match="ended"):
        changes.put("a", STATION)


def test_a_refused_change_leaves_the_transaction_usable(writer):
    with writer.transaction() as changes:
        changes.insert("a", STATION, name="first")
        with pytest.raises(wayside.InvalidError, match="twice"):
            changes.insert("a", MARKET)
        with pytest.raises(wayside.NotFoundError):
            changes.delete("absent")
        with pytest.raises(wayside.InvalidError, match="nmae"):
            changes.put("a", MARKET, nmae="second")
        assert changes.commit()["pages_written"] > 0
    with writer.transaction() as changes:
        changes.put(**writer.place("a"))
        assert changes.commit() == {"pages_written": 0}


def test_a_writer_that_would_wait_for_itself_is_refused(writer):
    with writer.transaction():
        with pytest.raises(ValueError, match="inside a transaction"), writer.transaction():
            pass
        with pytest.raises(ValueError, match="inside a transaction"):
            writer.compact()


def test_threads_take_turns(writer):
    def add(number):
        with writer.transaction() as changes:
            changes.insert(f"t{number}", STATION, name="Quokka")

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(add, range(8)))
    assert ids(writer, "quokka") == [f"t{number}" for number in range(8)]


def test_a_reader_cannot_write(db):
    with pytest.raises(wayside.FileError, match="read-only"), db.transaction():
        pass
