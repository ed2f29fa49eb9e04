"""Shards on workers: the distributed form of the NPD-index.

Each fragment answers a `cover` request alone, so a query is one round: out to the workers, and back to be united.
"""

import copy
import os
import threading
from collections.abc import Iterable, Mapping
from typing import Any

import distributed

from wayside import _native
from wayside._errors import Error, error
from wayside._geography import Geography
from wayside._queries import CoverQueries
from wayside._wire import Json, Path, Radius, budget, dump, given, load, pool_text
from wayside.cluster import _tasks
from wayside.cluster._placement import place
from wayside.cluster._rounds import Rounds

_REQUESTS_IN_ROUND = 256
"""It bounds the parts that a worker holds at once."""


def write_shards(
    client: distributed.Client,
    database: Path,
    folder: Path,
    *,
    fragments: int,
    max_radius: Radius | None = None,
    overwrite: bool = False,
    memory: int | str | None = None,
    temp_dir: Path | None = None,
    worker_wait: float = 60,
) -> Json:
    """Does what `wayside.Database.write_shards` does, with a task for each fragment. `memory` is each task's."""
    rounds, paths = Rounds(client, worker_wait, "shard"), (os.path.abspath(database), os.path.abspath(folder))
    settings = given(fragments=fragments, max_radius=max_radius, overwrite=overwrite, threads=1)
    settings |= budget(memory, temp_dir)
    # The library refuses a count out of range, so one task is enough to say so.
    wanted = range(fragments if 1 <= fragments <= _native.MAX_FRAGMENTS else 1)
    infos = rounds.run(_tasks.write_shard, [(*paths, {**settings, "only": only}) for only in wanted])
    if len({info["build"] for info in infos}) > 1:
        raise error("shard", f"{paths[0]} differs between workers, or changed while its shards were written")
    return {**infos[0], "files": [file for info in infos for file in info["files"]]}


class Shards(CoverQueries):
    """A folder of shards, each kept open on one worker.

    `pool` is for each shard. When workers come or go the shards are shared out again, and a cluster that stays without
    workers for `worker_wait` seconds is a `ShardError`.
    """

    def __init__(
        self,
        client: distributed.Client,
        folder: Path,
        *,
        pool: int | str | None = None,
        mmap: bool = False,
        max_snap: Radius | None = None,
        worker_wait: float = 60,
    ) -> None:
        self._rounds = Rounds(client, worker_wait, "shard")
        settings = dump(given(pool=pool_text(pool), mmap=mmap, max_snap=max_snap))
        [self._info] = self._rounds.run(_tasks.describe_shards, [(os.path.abspath(folder), settings)])
        self._geography = Geography.of(self._info)
        owner, build = self._rounds.owner, self._info["build"]
        self._files = [_tasks.File(owner, file["path"], settings, build) for file in self._info["files"]]
        self._homes: dict[str, list[int]] = {}
        self._placing = threading.Lock()

    def close(self) -> None:
        """Releases the files on every worker. The client stays open."""
        self._rounds.close()

    def info(self) -> Json:
        """The `build`, its `fragments` and `max_radius`, and its `files`."""
        return copy.deepcopy(self._info)

    def placement(self) -> dict[str, list[int]]:
        """By worker's address, the fragments that it will answer for."""
        with self._placing:
            self._homes = place(len(self._files), self._rounds.workers(), self._homes)
            return copy.deepcopy(self._homes)

    def query(self, request: Mapping[str, Any], *, timeout: float | None = None) -> Json:
        """Takes the JSON request and returns the JSON response, as dicts. `timeout` is each fragment's, in seconds."""
        return self.query_many([request], timeout=timeout)[0]

    def query_many(self, requests: Iterable[Mapping[str, Any]], *, timeout: float | None = None) -> list[Json]:
        """Answers many requests in order, for one round trip. The first that is refused raises."""
        texts, responses = [dump(request) for request in requests], list[Json]()
        for start in range(0, len(texts), _REQUESTS_IN_ROUND):
            batch, homes = texts[start : start + _REQUESTS_IN_ROUND], self.placement()
            calls = [(home, [self._files[number] for number in held], batch, timeout) for home, held in homes.items()]
            for outcomes in zip(*self._rounds.run(_tasks.answer_parts, calls, list(homes)), strict=True):
                try:
                    responses.append(_united(outcomes))
                except Error as cause:
                    if len(texts) > 1:
                        cause.add_note(f"in request {len(responses)} of the batch, counted from 0")
                    raise
        return responses


def _united(outcomes: Iterable[list[bytes] | Error]) -> Json:
    parts = []
    for outcome in outcomes:
        if isinstance(outcome, Error):
            raise outcome
        parts += outcome
    return load(_native.unite(parts))
