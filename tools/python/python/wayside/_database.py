"""An open database file."""

import json
import os
import threading
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from wayside import _bulk, _native
from wayside._columns import Table
from wayside._errors import invalid
from wayside._geography import Geography
from wayside._locations import Locations
from wayside._queries import Queries
from wayside._transaction import Transaction
from wayside._wire import Json, Path, Radius, budget, dump, given, load, pool_text


def open(
    path: Path,
    *,
    pool: int | str | None = None,
    mmap: bool = False,
    write: bool = False,
    wait: float = 0,
    max_snap: Radius | None = None,
) -> "Database":
    """Opens a database.

    `pool` is the most that the page pool holds: bytes, `"64MiB"` (the default), `"500pages"` or `"2%"`. `mmap` maps
    the file instead, which is faster and read-only. `write` allows transactions and shuts everyone else out. `wait`
    is the seconds to wait for their lock. `max_snap` is how far a coordinate may be from the road.

    A forked child may use a database that its parent opened for reading, but not one opened for writing.
    """
    settings = given(pool=pool_text(pool), mmap=mmap, write=write, wait=wait, max_snap=max_snap)
    database = Database(_native.Database(path, dump(settings)), os.fspath(path))
    if write:
        _writers.add(database)
    return database


class Database(Queries, _bulk.BulkQueries):
    """An open database, from `wayside.open`. Threads may share it, and their queries run side by side."""

    def __init__(self, native: _native.Database, path: str) -> None:
        self._native, self._path = native, path
        self._geography = Geography.of(self.info())
        # Waiting here, and not for the library's own lock, can be stopped by Ctrl-C.
        self._writer_lock = threading.RLock()
        self._is_writing = False

    def __repr__(self) -> str:
        return f"<wayside.Database {self._path!r}>"

    def close(self) -> None:
        """Releases the file, once the calls that are under way have ended."""
        self._native.close()

    def query(self, request: Mapping[str, Any], *, timeout: float | None = None) -> Json:
        """Takes the JSON request and returns the JSON response, as dicts. `timeout` is in seconds."""
        return load(self._native.query(dump(request), timeout))

    def info(self) -> Json:
        """Counts, unit, bounds, licence, indexes, and pages by structure."""
        return load(self._native.info())

    def place(self, id: str) -> Json | None:
        """The place with this id, as the arguments of `Transaction.put`."""
        place: Json | None = json.loads(self._native.place(id))
        return place

    def complete(self, prefix: str, *, limit: int = 10) -> list[Json]:
        """The commonest words that start with `prefix`, each as `word` and its number of `places`."""
        words: list[Json] = json.loads(self._native.complete(prefix, limit))
        return words

    def everyday_names(self, prefix: str = "", *, limit: int = 10) -> list[str]:
        """Everyday names that start with `prefix`, for kinds of place that this database has, commonest first."""
        return self._native.everyday_names(prefix, limit)

    def clear_pool(self) -> None:
        """Empties the pool, so that the next query's reads are those of a cold start."""
        self._native.clear_pool()

    def check(self, *, memory: int | str | None = None, temp_dir: Path | None = None) -> Json:
        """Verifies every page and structure. The file is sound if `problems` is empty.

        `memory` and `temp_dir` are as for `wayside.build`, here and in `compact` and `write_shards`.
        """
        return load(self._native.check(dump(budget(memory, temp_dir))))

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        """For a `with` block, which commits as it ends and rolls back if it raises. It needs `write=True`."""
        with self._writing():
            transaction = Transaction(self._native.transaction())
            try:
                yield transaction
                if not transaction._has_ended:
                    transaction.commit()
            finally:
                transaction.roll_back()

    def compact(
        self, *, memory: int | str | None = None, temp_dir: Path | None = None, threads: int | None = None
    ) -> Json:
        """Rewrites the file with every change folded in, and returns its new `info`. It needs `write=True`."""
        with self._writing():
            return load(self._native.compact(dump(budget(memory, temp_dir)), threads))

    def write_shards(
        self,
        folder: Path,
        *,
        fragments: int,
        max_radius: Radius | None = None,
        only: int | None = None,
        overwrite: bool = False,
        threads: int | None = None,
        memory: int | str | None = None,
        temp_dir: Path | None = None,
    ) -> Json:
        """Writes a file for each fragment, or `only` one, that answers `cover` up to `max_radius` on its own."""
        settings = given(fragments=fragments, max_radius=max_radius, only=only, overwrite=overwrite, threads=threads)
        return load(self._native.write_shards(folder, dump(settings | budget(memory, temp_dir))))

    def _answer(self, job: Json, origins: Locations, destinations: Locations | None) -> Table:
        return _bulk.answer(self._native, job, origins, destinations)

    def _disown(self) -> None:
        self._native.disown()
        # The thread that held the lock may not exist in this process.
        self._writer_lock = threading.RLock()
        self._is_writing = False

    @contextmanager
    def _writing(self) -> Iterator[None]:
        with self._writer_lock:
            if self._is_writing:
                raise invalid("this thread is inside a transaction, so it cannot start another or compact")
            try:
                self._is_writing = True
                yield
            finally:
                self._is_writing = False


_writers: weakref.WeakSet[Database] = weakref.WeakSet()


def _disown_writers() -> None:
    for database in _writers:
        database._disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_writers)
