"""Shards in this process."""

from collections.abc import Mapping
from typing import Any

from wayside import _native
from wayside._geography import Geography
from wayside._queries import CoverQueries
from wayside._wire import Json, Path, Radius, budget, dump, given, load, pool_text


def open_shards(
    path: Path, *, pool: int | str | None = None, mmap: bool = False, max_snap: Radius | None = None
) -> "Shards":
    """Opens a folder of shards, which gives whole answers, or one shard, which gives its fragment's part."""
    return Shards(_native.Shards(path, dump(given(pool=pool_text(pool), mmap=mmap, max_snap=max_snap))))


class Shards(CoverQueries):
    """Open shards, from `wayside.open_shards`. They answer only `cover`."""

    def __init__(self, native: _native.Shards) -> None:
        self._native = native
        self._geography = Geography.of(self.info())

    def close(self) -> None:
        """Releases the files."""
        self._native.close()

    def info(self) -> Json:
        """The `build`, its `fragments` and `max_radius`, and the `files` that are open."""
        return load(self._native.info())

    def check(self, *, memory: int | str | None = None, temp_dir: Path | None = None) -> Json:
        """Verifies every open shard. They are sound if `problems` is empty."""
        return load(self._native.check(dump(budget(memory, temp_dir))))

    def query(self, request: Mapping[str, Any], *, timeout: float | None = None) -> Json:
        """Takes the JSON request and returns the JSON response, as dicts. `timeout` is in seconds."""
        return load(self._native.query(dump(request), timeout))
