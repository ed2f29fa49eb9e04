"""An embedded, single-file database for road networks and the places on them.

Start with `build` and `open`. `wayside.cluster` spreads the work over Dask.

The names in `__all__` are the whole public interface. Its classes come from functions and methods, and their own
constructors are private.
"""

from wayside._build import build
from wayside._columns import Columns
from wayside._database import Database, open
from wayside._errors import Error, FileError, InvalidError, NotFoundError, ShardError, TimedOutError
from wayside._locations import Location
from wayside._native import __version__
from wayside._response import Response
from wayside._shards import Shards, open_shards
from wayside._transaction import Transaction

__all__ = [
    "Columns",
    "Database",
    "Error",
    "FileError",
    "InvalidError",
    "Location",
    "NotFoundError",
    "Response",
    "ShardError",
    "Shards",
    "TimedOutError",
    "Transaction",
    "__version__",
    "build",
    "open",
    "open_shards",
]
