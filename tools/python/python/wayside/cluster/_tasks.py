"""What runs on the workers.

A task names its files by path and depends on no other task. So workers have nothing to exchange, and Dask can run it
anywhere when its worker dies. Each process keeps the files that it has opened until their owner closes.
"""

import threading
from dataclasses import dataclass

import distributed

from wayside import _bulk, _native
from wayside._columns import Table
from wayside._errors import Error, error
from wayside._locations import Locations
from wayside._wire import Json, dump, load


@dataclass(frozen=True)
class File:
    owner: str
    path: str
    settings: str
    identity: str
    """The shards' build or the database's info, which every copy must match."""


_lock = threading.Lock()
_shards: dict[File, _native.Shards] = {}
_databases: dict[File, _native.Database] = {}


def release(owner: str, keep: frozenset[File] = frozenset()) -> None:
    """Forgets an owner's files. Each closes when the last task that uses it ends."""
    with _lock:
        for opened in (_shards, _databases):
            for file in [file for file in opened if file.owner == owner and file not in keep]:
                del opened[file]


def wake() -> None:
    """Does nothing. While it waits to run, an adaptive cluster sees that a worker is needed."""


def describe_shards(folder: str, settings: str) -> Json:
    shards = _open_shards(folder, settings)
    info = load(shards.info())
    if len(info["files"]) != info["fragments"]:
        raise error("shard", f"{folder} is one shard of {info['fragments']}; give their folder")
    return info


def describe_database(path: str, settings: str) -> str:
    return _native.Database(path, settings).info()


def write_shard(database: str, folder: str, settings: Json) -> Json:
    return load(_native.Database(database, dump({})).write_shards(folder, dump(settings)))


def answer_parts(home: str, files: list[File], requests: list[str], timeout: float | None) -> list[list[bytes] | Error]:
    """For each request, a part from each shard, up to the first request that is refused, and then why."""
    # A worker that stands in for another only borrows the shards. The next round gives them a home.
    is_home = distributed.get_worker().address == home
    shards = _kept_shards(files) if is_home else [_open_shard(file) for file in files]
    outcomes: list[list[bytes] | Error] = []
    for request in requests:
        try:
            outcomes.append([shard.part(request, timeout) for shard in shards])
        except Error as cause:
            return [*outcomes, cause]
    return outcomes


def answer_origins(file: File, job: Json, origins: Locations, destinations: Locations | None) -> Table:
    with _lock:
        if file not in _databases:
            opened = _native.Database(file.path, file.settings)
            if opened.info() != file.identity:
                raise error("invalid_input", f"{file.path} differs between workers, or changed after it was opened")
            _databases[file] = opened
        database = _databases[file]
    return _bulk.answer(database, job, origins, destinations)


def _kept_shards(files: list[File]) -> list[_native.Shards]:
    """Keeps these open from now on, and no others of their owner's."""
    release(files[0].owner, keep=frozenset(files))
    with _lock:
        for file in files:
            if file not in _shards:
                _shards[file] = _open_shard(file)
        return [_shards[file] for file in files]


def _open_shard(file: File) -> _native.Shards:
    opened = _open_shards(file.path, file.settings)
    if load(opened.info())["build"] != file.identity:
        raise error("shard", f"{file.path} is of another build than the shards that were opened")
    return opened


def _open_shards(path: str, settings: str) -> _native.Shards:
    try:
        return _native.Shards(path, settings)
    except OSError as cause:
        raise error("shard", f"the shards at {path} cannot be had: {cause}") from cause
