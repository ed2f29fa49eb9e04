"""Wayside on a Dask cluster. It needs the `cluster` extra.

Everything here takes your `distributed.Client`. Paths are the workers': each must see the same files under them.
"""

try:
    import distributed as _distributed  # noqa: F401
except ModuleNotFoundError as _cause:
    raise ModuleNotFoundError(
        'wayside.cluster needs Dask: pip install "wayside[cluster]"', name=_cause.name
    ) from _cause

from wayside.cluster._database import Database
from wayside.cluster._shards import Shards, write_shards

__all__ = ["Database", "Shards", "write_shards"]
