"""One request from many origins. A local database and a cluster share these methods."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any, Literal

import numpy as np

from wayside import _native
from wayside._columns import Columns, Table
from wayside._errors import InvalidError, NotFoundError, error, invalid
from wayside._geography import Geography
from wayside._locations import Locations
from wayside._response import attribute_columns, gap_column
from wayside._wire import Interpret, Json, LocalTime, Radius, Words, dump, given, listed, time_text

_PLACEHOLDER = {"vertex": 0}
_WHOLE_COLUMNS = ("origin", "rank", "place")


def answer(database: _native.Database, job: Json, origins: Locations, destinations: Locations | None) -> Table:
    ends = None if destinations is None else destinations.packed()
    packed, places, attributes, bad_rows, notes = database.bulk(dump(job), origins.packed(), ends)
    rows = {name: np.frombuffer(data, np.int64 if name in _WHOLE_COLUMNS else float) for name, data in packed.items()}
    if destinations is not None:
        return Table({name: rows[name] for name in ("origin", "cost")}, {}, bad_rows, notes)
    if job["request"]["op"] != "ranked":
        del rows["score"]
    gaps = np.array(places.pop("gap"), float)
    places |= {column: attributes[key] for key, column in attribute_columns(attributes).items()}
    columns = {name: np.array(values, float if name in ("lat", "lon") else object) for name, values in places.items()}
    columns[gap_column(columns)] = gaps
    return Table(rows, columns, bad_rows, notes)


def matrix_skipping_bad_rows(
    query: Callable[[Json], Json], request: Json, origins: Locations, destinations: Locations
) -> Json:
    """Answers a matrix `request` for the locations that are on the network. The others keep their places, with None.

    `skipped` says why each was left out, by position, under `from` and `to`.
    """
    starts, skipped_starts = _on_network(query, origins)
    ends, skipped_ends = _on_network(query, destinations)
    response = query({**request, "from": list(starts.values()), "to": list(ends.values())})
    costs = [[None] * len(destinations) for _ in range(len(origins))]
    for row, found in zip(starts, response["costs"], strict=True):
        for column, cost in zip(ends, found, strict=True):
            costs[row][column] = cost
    return {**response, "costs": costs, "skipped": {"from": skipped_starts, "to": skipped_ends}}


def _on_network(query: Callable[[Json], Json], locations: Locations) -> tuple[dict[int, Json], dict[int, str]]:
    """By position: the locations that can be used, and what is wrong with each of the rest."""
    usable, skipped = {}, {}
    for position, where in enumerate(locations.as_json_or_none()):
        if where is None:
            skipped[position] = "the location is missing, or is not finite"
            continue
        try:
            query({"op": "distance", "from": where, "to": where})
        except (NotFoundError, InvalidError) as cause:
            skipped[position] = str(cause)
        else:
            usable[position] = where
    return usable, skipped


class BulkQueries(ABC):
    """Origins are an array of (lat, lon) rows or of vertex ids, a frame, a GeoSeries, or a list of any locations.

    `attributes` names those of the places' attributes that become columns. An origin that is not on the network
    raises, unless `skip_bad_rows` is set. `threads` is one for each core, or one for each task on a cluster.
    """

    _geography: Geography

    @abstractmethod
    def _answer(self, job: Json, origins: Locations, destinations: Locations | None) -> Table: ...

    def nearest_many(
        self,
        origins: Iterable[Any],
        *,
        words: Words | None = None,
        match: Literal["all", "any"] | None = None,
        k: int | None = None,
        radius: Radius | None = None,
        among: Words | None = None,
        filter: str | None = None,
        where: str | None = None,
        open_at: LocalTime | None = None,
        off_road: bool = False,
        interpret: Interpret | None = None,
        typos: int | Literal["auto"] | None = None,
        method: str | None = None,
        attributes: Words = (),
        skip_bad_rows: bool = False,
        threads: int | None = None,
    ) -> Columns:
        """`nearest` from each origin."""
        fields = given(words=listed(words), match=match, k=k, radius=radius, among=listed(among), filter=filter)
        fields |= given(where=where, open_at=time_text(open_at), off_road=off_road)
        request = given(op="nearest", interpret=interpret, typos=typos, method=method, **fields)
        return self._many(request, origins, None, attributes, skip_bad_rows, threads)

    def within_many(
        self,
        origins: Iterable[Any],
        *,
        radius: Radius,
        words: Words | None = None,
        match: Literal["all", "any"] | None = None,
        where: str | None = None,
        open_at: LocalTime | None = None,
        off_road: bool = False,
        interpret: Interpret | None = None,
        typos: int | Literal["auto"] | None = None,
        method: str | None = None,
        attributes: Words = (),
        skip_bad_rows: bool = False,
        threads: int | None = None,
    ) -> Columns:
        """`within` from each origin."""
        fields = given(radius=radius, words=listed(words), match=match)
        fields |= given(where=where, open_at=time_text(open_at), off_road=off_road)
        request = given(op="within", interpret=interpret, typos=typos, method=method, **fields)
        return self._many(request, origins, None, attributes, skip_bad_rows, threads)

    def ranked_many(
        self,
        origins: Iterable[Any],
        *,
        words: Words | None = None,
        k: int | None = None,
        score: Literal["ratio", "blend"] | None = None,
        alpha: float | None = None,
        scale: Radius | None = None,
        where: str | None = None,
        open_at: LocalTime | None = None,
        off_road: bool = False,
        interpret: Interpret | None = None,
        typos: int | Literal["auto"] | None = None,
        method: str | None = None,
        attributes: Words = (),
        skip_bad_rows: bool = False,
        threads: int | None = None,
    ) -> Columns:
        """`ranked` from each origin."""
        fields = given(words=listed(words), k=k, score=score, alpha=alpha, scale=scale)
        fields |= given(where=where, open_at=time_text(open_at), off_road=off_road)
        request = given(op="ranked", interpret=interpret, typos=typos, method=method, **fields)
        return self._many(request, origins, None, attributes, skip_bad_rows, threads)

    def distance_many(
        self,
        origins: Iterable[Any],
        destinations: Iterable[Any],
        *,
        off_road: bool = False,
        method: str | None = None,
        skip_bad_rows: bool = False,
        threads: int | None = None,
    ) -> Columns:
        """`distance` from each origin to the destination at the same position. The cost is NaN if there is no way."""
        ends = Locations.of(destinations, self._geography.crs)
        request = given(op="distance", to=_PLACEHOLDER, off_road=off_road, method=method)
        return self._many(request, origins, ends, (), skip_bad_rows, threads)

    def _many(
        self,
        request: Json,
        origins: Iterable[Any],
        ends: Locations | None,
        attributes: Words,
        skip_bad_rows: bool,
        threads: int | None,
    ) -> Columns:
        starts = Locations.of(origins, self._geography.crs)
        if ends is not None and len(ends) != len(starts):
            raise invalid(f"each origin needs one destination, but there are {len(starts)} and {len(ends)}")
        request["from"] = _PLACEHOLDER
        job = given(request=request, attributes=listed(attributes) or [], skip_bad_rows=skip_bad_rows, threads=threads)
        table = self._answer(job, starts, ends)
        if table.bad_rows and not skip_bad_rows:
            row, kind, message = table.bad_rows[0]
            label = row if starts.labels is None else starts.labels[row]
            raise error(kind, f"origin {label}: {message}; skip_bad_rows=True leaves such origins out")
        for note in table.notes:
            warnings.warn(note, stacklevel=3)
        skipped = {row: error(kind, message) for row, kind, message in table.bad_rows}
        return Columns(table, starts.labels, skipped, self._geography)
