"""Many origins, spread over workers that each open the whole database."""

import os

import distributed

from wayside._bulk import BulkQueries
from wayside._columns import Table
from wayside._geography import Geography
from wayside._locations import Locations
from wayside._queries import Closing
from wayside._wire import Json, Path, Radius, dump, given, load, pool_text
from wayside.cluster import _tasks
from wayside.cluster._rounds import Rounds

_TASKS_FOR_THREAD = 4
"""Enough that a slow or lost worker holds up little."""

_MOST_ORIGINS_IN_TASK = 50_000


class Database(BulkQueries, Closing):
    """A database that every worker opens for reading, with the bulk calls of `wayside.Database`.

    `pool` is for each worker. A cluster that stays without workers for `worker_wait` seconds is a `TimedOutError`.
    """

    def __init__(
        self,
        client: distributed.Client,
        path: Path,
        *,
        pool: int | str | None = None,
        mmap: bool = False,
        max_snap: Radius | None = None,
        worker_wait: float = 60,
    ) -> None:
        self._rounds = Rounds(client, worker_wait, "timed_out")
        path, settings = os.path.abspath(path), dump(given(pool=pool_text(pool), mmap=mmap, max_snap=max_snap))
        [info] = self._rounds.run(_tasks.describe_database, [(path, settings)])
        self._file = _tasks.File(self._rounds.owner, path, settings, info)
        self._geography = Geography.of(self.info())

    def close(self) -> None:
        """Releases the file on every worker, so that it can be written again. The client stays open."""
        self._rounds.close()

    def info(self) -> Json:
        """Counts, unit, bounds, licence, indexes, and pages by structure."""
        return load(self._file.identity)

    def _answer(self, job: Json, origins: Locations, destinations: Locations | None) -> Table:
        # The tasks go out even to a cluster with no workers, since it is they that make an adaptive one grow.
        tasks = _TASKS_FOR_THREAD * max(self._rounds.threads(), 1)
        size = min(len(origins) // tasks + 1, _MOST_ORIGINS_IN_TASK)
        starts, job = range(0, max(len(origins), 1), size), {"threads": 1, **job}
        sides = (origins, destinations)
        pieces = [[None if side is None else side.piece(start, start + size) for side in sides] for start in starts]
        return Table.joined(
            self._rounds.run(_tasks.answer_origins, [(self._file, job, *own) for own in pieces]), starts
        )
