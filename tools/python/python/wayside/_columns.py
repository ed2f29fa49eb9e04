"""The answer to a bulk call."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from wayside._errors import Error, invalid
from wayside._geography import Geography

if TYPE_CHECKING:
    import geopandas
    import pandas


@dataclass(frozen=True)
class Table:
    """Answers in the compact form that travels between processes. `rows["place"]` is a position in `places`."""

    rows: dict[str, NDArray[Any]]
    places: dict[str, NDArray[Any]]
    bad_rows: list[tuple[int, str, str]]
    """An origin's position, and the kind and message of its error."""
    notes: list[str]
    """Warnings about the request."""

    @classmethod
    def joined(cls, tables: Sequence[Self], starts: Sequence[int]) -> Self:
        """One table from those for several pieces of the origins, each of which begins at its start."""
        rows, bad_rows, places_before = [], [], 0
        for table, start in zip(tables, starts, strict=True):
            shifts = {"origin": start, "place": places_before}
            rows.append({name: column + shifts.get(name, 0) for name, column in table.rows.items()})
            bad_rows += [(start + origin, kind, message) for origin, kind, message in table.bad_rows]
            places_before += len(table.places.get("id", ()))
        notes = max((table.notes for table in tables), key=len)
        return cls(_stacked(rows), _stacked([table.places for table in tables]), bad_rows, notes)


def _stacked(parts: list[dict[str, NDArray[Any]]]) -> dict[str, NDArray[Any]]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


class Columns(Mapping[str, NDArray[Any]]):
    """NumPy arrays by name, with a row for each result, in the order of the origins.

    `origin` is the origin's position, or its label if it came from a frame. A column is made when it is first read.
    """

    def __init__(
        self, table: Table, labels: NDArray[Any] | None, skipped: dict[int, Error], geography: Geography
    ) -> None:
        self._table, self._labels, self._skipped, self._geography = table, labels, skipped, geography
        order = ["origin", "rank", "id", "name", "category", "cost", "score", *table.places]
        self._names = [name for name in dict.fromkeys(order) if name in table.rows or name in table.places]
        self._made: dict[str, NDArray[Any]] = {}

    @property
    def skipped(self) -> Mapping[int, Error]:
        """By position, the origins that `skip_bad_rows` left out, and why."""
        return self._skipped

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._names:
            raise KeyError(name)
        if name not in self._made:
            self._made[name] = self._make(name)
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<wayside.Columns: {len(self._table.rows['cost'])} rows of {', '.join(self)}>"

    def to_frame(self) -> "pandas.DataFrame":
        """The same columns as a frame. It needs pandas."""
        import pandas

        frame = pandas.DataFrame(dict(self))
        self._geography.credit(frame)
        return frame

    def to_geoframe(self) -> "geopandas.GeoDataFrame":
        """The same with each place's point. It needs GeoPandas."""
        import geopandas

        if "lat" not in self:
            raise invalid("distances have no shapes")
        points: Any = geopandas.points_from_xy(self["lon"], self["lat"], crs=self._geography.crs)
        points[np.isnan(self["lat"])] = None
        frame = geopandas.GeoDataFrame(self.to_frame(), geometry=points)
        self._geography.credit(frame)
        return frame

    def _make(self, name: str) -> NDArray[Any]:
        rows, places = self._table.rows, self._table.places
        if name in places:
            return places[name].take(rows["place"])
        if name == "origin" and self._labels is not None:
            return self._labels.take(rows[name])
        return rows[name]
