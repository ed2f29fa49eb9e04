"""The exceptions. What the operating system refuses is a built-in `OSError` instead."""


class Error(Exception):
    """Anything that Wayside refuses or cannot do. `kind` is its stable name, as in JSON responses."""

    kind: str


class InvalidError(Error, ValueError):
    """A request, an input or a setting is impossible, or past a limit or the memory budget."""


class NotFoundError(Error, LookupError):
    """A vertex, edge or place does not exist, or no road is near a coordinate."""


class FileError(Error, OSError):
    """The file is no database, or is too new, damaged, locked or read-only, or must be opened again.

    It also means that the temporary folder is full or cannot be used.
    """


class ShardError(Error):
    """Shards are missing, come from different builds, or cannot answer the request."""


class TimedOutError(Error, TimeoutError):
    """A query ran past its `timeout`, or a cluster stayed without workers."""


_CLASSES: dict[str, type[Error]] = {
    **dict.fromkeys(
        ["invalid_request", "invalid_input", "syntax", "limit", "duplicate_place", "missing_index"], InvalidError
    ),
    **dict.fromkeys(["unknown_vertex", "unknown_edge", "unknown_place", "no_road_nearby"], NotFoundError),
    **dict.fromkeys(
        ["not_a_database", "newer_format", "truncated", "damaged", "locked", "stale", "read_only"], FileError
    ),
    "memory_budget": InvalidError,
    "temp_folder": FileError,
    "shard": ShardError,
    "timed_out": TimedOutError,
}


def error(kind: str, message: str) -> Error:
    """The exception for a kind of error. The native module calls this too."""
    made = _CLASSES.get(kind, Error)(message)
    made.kind = kind
    return made


def invalid(message: str) -> Error:
    return error("invalid_request", message)
