"""The ways to say where something is, one location at a time or many."""

import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Protocol, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wayside import _native
from wayside._errors import invalid
from wayside._geography import geometry_of, is_instance, projected
from wayside._wire import Json, dump, load


class _Point(Protocol):
    @property
    def x(self) -> float: ...
    @property
    def y(self) -> float: ...


Location: TypeAlias = Sequence[float] | int | str | Mapping[str, Any] | _Point
"""`(lat, lon)`, a vertex id, text such as `"place:n123"`, a location's JSON as a dict, or a Shapely point."""

_Rows: TypeAlias = NDArray[Any] | list[Json | None]

_COORDINATE_COLUMNS = [("lat", "lon"), ("lat", "lng"), ("latitude", "longitude"), ("y", "x")]


def location(where: Any) -> Json:
    """A location's JSON form."""
    if isinstance(where, tuple | list | np.ndarray) and len(where) == 2:
        return {"lat": where[0], "lon": where[1]}
    if isinstance(where, str):
        return load(_native.parse_location(where))
    if isinstance(where, Integral) and not isinstance(where, bool):
        return {"vertex": int(where)}
    if isinstance(where, Mapping):
        return dict(where)
    if is_instance(where, "shapely", "Point") and not where.is_empty:
        return {"lat": where.y, "lon": where.x}
    raise invalid(f"{where!r:.80} is not a location; give (lat, lon), a vertex id, text, a dict or a point")


@dataclass(frozen=True)
class Locations:
    """Many locations: an array of latitude and longitude, an array of vertex ids, or a list in JSON form.

    A missing location is NaN in an array, and None in a list.
    """

    rows: _Rows
    labels: NDArray[Any] | None = None
    """The index of the frame that they came from."""

    @classmethod
    def of(cls, many: Any, crs: str | None) -> Self:
        if isinstance(many, str | Mapping) or not isinstance(many, Iterable):
            raise invalid("give a list, an array or a frame of locations, not a single one")
        source: Any = many
        if not is_instance(source, "pandas", "DataFrame", "Series"):
            return cls(_rows(source))
        return cls(_frame_rows(source, crs), source.index.to_numpy())

    def __len__(self) -> int:
        return len(self.rows)

    def piece(self, start: int, stop: int) -> "Locations":
        return Locations(self.rows[start:stop])

    def as_json(self) -> list[Json]:
        """Every location in JSON form. A missing one is an error."""
        found = []
        for position, row in enumerate(self.as_json_or_none()):
            if row is None:
                raise invalid(f"location {position} is missing, or is not finite")
            found.append(row)
        return found

    def as_json_or_none(self) -> list[Json | None]:
        return self.rows if isinstance(self.rows, list) else _json_rows(self.rows.tolist())

    def packed(self) -> tuple[str, bytes]:
        if isinstance(self.rows, list):
            return "json", dump(self.rows).encode()
        return "points" if self.rows.ndim == 2 else "vertices", self.rows.tobytes()


def _is_missing(value: object) -> bool:
    """Whether it is one of the values that stand for a gap in a list or a column, or is infinite."""
    if isinstance(value, float | np.floating):
        return not math.isfinite(value)
    if is_instance(value, "shapely", "Point"):
        return bool(sys.modules["shapely"].is_empty(value))
    return value is None or value is getattr(sys.modules.get("pandas"), "NA", None)


def _json_rows(many: Iterable[Any]) -> list[Json | None]:
    rows: list[Json | None] = []
    for where in many:
        row = None if _is_missing(where) else location(where)
        rows.append(None if row is None or _has_gap(row) else row)
    return rows


def _has_gap(row: Json) -> bool:
    """Whether a location in JSON form lacks a value that it needs."""
    if row.keys() == {"lat", "lon"}:
        return any(map(_is_missing, row.values()))
    # A dict may give the fields of the other kinds of location as None.
    return any(value is not None and _is_missing(value) for value in row.values())


def _vertex_rows(column: Any) -> _Rows:
    """One gap turns a column of vertex ids into floats."""
    ids = column.to_numpy()
    if ids.dtype.kind in "iu":
        return _rows(ids)
    return _json_rows(int(id) if _is_exact_id(id) else id for id in column.astype(object))


def _is_exact_id(value: object) -> bool:
    """From 2**53 on, a float may have been rounded to another vertex's id."""
    return isinstance(value, float) and value.is_integer() and abs(value) < 2**53


def _rows(many: Any) -> _Rows:
    if isinstance(many, np.ndarray) and many.dtype.kind in "iuf":
        if many.ndim == 2 and many.shape[1] == 2:
            return many.astype(np.float64, copy=False)
        if many.ndim == 1 and many.dtype.kind != "f" and many.max(initial=0) < 2**63:
            return many.astype(np.int64, copy=False)
        raise invalid(f"an array holds (lat, lon) rows or whole vertex ids, not {many.dtype} of shape {many.shape}")
    return _json_rows(many)


def _frame_rows(frame: Any, crs: str | None) -> _Rows:
    geometry = geometry_of(frame)
    if geometry is not None:
        points = projected(geometry, crs)
        if not points.geom_type.dropna().eq("Point").all():
            raise invalid("the geometries must be points; take their representative_point()")
        return np.column_stack([points.y, points.x])
    if frame.ndim == 1:
        return _rows(frame.to_numpy())
    columns = {str(name).lower(): name for name in frame.columns}
    if "vertex" in columns:
        return _vertex_rows(frame[columns["vertex"]])
    for lat, lon in _COORDINATE_COLUMNS:
        if lat in columns and lon in columns:
            return _rows(frame[[columns[lat], columns[lon]]].astype(np.float64).to_numpy())
    raise invalid(f"the frame needs lat and lon, vertex, or point geometries; its columns are {list(frame.columns)}")
