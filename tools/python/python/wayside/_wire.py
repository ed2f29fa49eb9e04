"""Python's values as the JSON that the native module reads."""

import json
import os
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any, Literal, TypeAlias

from wayside._errors import invalid

Interpret: TypeAlias = bool | Literal["words"]
Json: TypeAlias = dict[str, Any]
LocalTime: TypeAlias = str | datetime
Path: TypeAlias = str | os.PathLike[str]
Radius: TypeAlias = float | str
Words: TypeAlias = str | Iterable[str]


def _plain(value: object) -> object:
    if hasattr(value, "tolist"):  # NumPy's and pandas' arrays and scalars
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"a {type(value).__name__} has no JSON form")


_ENCODER = json.JSONEncoder(default=_plain, allow_nan=False)


def dump(value: object) -> str:
    try:
        return _ENCODER.encode(value)
    except (ValueError, RecursionError) as cause:
        raise invalid(f"numbers must be finite, and values not endlessly nested: {cause}") from None


def load(text: str) -> Json:
    loaded: Json = json.loads(text)
    return loaded


def given(**fields: object) -> Json:
    """The fields that are not None, so that the library's defaults apply to the rest. `from_` becomes `from`."""
    return {name.removesuffix("_"): value for name, value in fields.items() if value is not None}


def listed(words: Words | None) -> list[str] | None:
    if words is None:
        return None
    return [words] if isinstance(words, str) else list(words)


def time_text(time: LocalTime | None) -> str | None:
    """Opening hours are in the place's own time, and a database does not know its time zone."""
    if not isinstance(time, datetime):
        return time
    if time.tzinfo is not None:
        raise invalid("open_at is the local time at the places, so it must be a datetime with no time zone")
    return time.isoformat(timespec="minutes")


def pool_text(pool: int | str | None) -> str | None:
    """A bare number counts bytes."""
    return pool if pool is None or isinstance(pool, str) else f"{pool}B"


def budget(memory: int | str | None, temp_dir: Path | None) -> Json:
    """The settings that bound the memory of long work."""
    return given(memory=pool_text(memory), temp_dir=None if temp_dir is None else os.fspath(temp_dir))
