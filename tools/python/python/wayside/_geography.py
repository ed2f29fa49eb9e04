"""Coordinate systems, and the optional libraries that know them."""

import sys
from dataclasses import dataclass
from typing import Any, Self

from wayside._wire import Json

DEGREES = "EPSG:4326"


def is_instance(value: object, module: str, *classes: str) -> bool:
    """Whether `value` is of one of an optional library's classes. If it was never imported, nothing is."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, name) for name in classes))


def geometry_of(frame: Any) -> Any:
    """A GeoSeries itself, a GeoDataFrame's active geometry, or None."""
    if is_instance(frame, "geopandas", "GeoSeries"):
        return frame
    if is_instance(frame, "geopandas", "GeoDataFrame") and frame.active_geometry_name in frame.columns:
        return frame.geometry
    return None


def projected(geometry: Any, crs: str | None) -> Any:
    """A GeoSeries in `crs`, if both systems are known."""
    return geometry if crs is None or geometry.crs is None else geometry.to_crs(crs)


@dataclass(frozen=True)
class Geography:
    """What a database's coordinates are, and whose."""

    crs: str | None
    licence: str | None

    @classmethod
    def of(cls, info: Json) -> Self:
        notes = info["metadata"]
        return cls(DEGREES if info["space"] == "degrees" else notes.get("crs"), notes.get("licence"))

    def credit(self, frame: Any) -> None:
        if self.licence is not None:
            frame.attrs["licence"] = self.licence
