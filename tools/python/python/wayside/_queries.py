"""A method for each request. An argument left at None keeps the request's own default."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from types import TracebackType
from typing import Any, Literal, Self

from wayside._bulk import matrix_skipping_bad_rows
from wayside._geography import Geography
from wayside._locations import Location, Locations, location
from wayside._response import Response
from wayside._wire import Interpret, Json, LocalTime, Radius, Words, given, listed, time_text


class Closing(ABC):
    @abstractmethod
    def close(self) -> None: ...

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, cause: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()


class CoverQueries(Closing):
    """What shards can answer."""

    _geography: Geography

    @abstractmethod
    def query(self, request: Mapping[str, Any], *, timeout: float | None = None) -> Json:
        """Takes the JSON request and returns the JSON response, as dicts. `timeout` is in seconds."""

    def cover(
        self,
        expr: str,
        *,
        interpret: Interpret | None = None,
        typos: int | Literal["auto"] | None = None,
        method: str | None = None,
        geometry: bool = False,
        explain: bool = False,
        timeout: float | None = None,
    ) -> Response:
        """The `vertices`, `places` and `length` of road where an expression such as `near(school, 1km)` holds."""
        how = given(interpret=interpret, typos=typos, method=method, geometry=geometry, explain=explain)
        return self._ask("cover", timeout, expr=expr, **how)

    def _ask(self, op: str, timeout: float | None, **fields: object) -> Response:
        return Response(self.query(given(op=op, **fields), timeout=timeout), self._geography)


class Queries(CoverQueries):
    """What a whole database can answer."""

    def distance(
        self,
        from_: Location,
        to: Location,
        *,
        off_road: bool = False,
        method: str | None = None,
        explain: bool = False,
        timeout: float | None = None,
    ) -> Response:
        """The `cost` of the cheapest way, or None if there is none."""
        how = given(off_road=off_road, method=method, explain=explain)
        return self._ask("distance", timeout, from_=location(from_), to=location(to), **how)

    def matrix(
        self,
        from_: Iterable[Any],
        to: Iterable[Any],
        *,
        skip_bad_rows: bool = False,
        off_road: bool = False,
        method: str | None = None,
        explain: bool = False,
        timeout: float | None = None,
    ) -> Response:
        """The `costs` from each origin to each destination. Both are given as to the bulk calls.

        With `skip_bad_rows`, a location that is not on the network gets costs of None, and `skipped` says why.
        """
        if skip_bad_rows:
            request = given(op="matrix", off_road=off_road, method=method, explain=explain)
            sides = (Locations.of(side, self._geography.crs) for side in (from_, to))
            found = matrix_skipping_bad_rows(lambda fields: self.query(fields, timeout=timeout), request, *sides)
            return Response(found, self._geography)
        starts, ends = (Locations.of(side, self._geography.crs).as_json() for side in (from_, to))
        return self._ask("matrix", timeout, from_=starts, to=ends, off_road=off_road, method=method, explain=explain)

    def nearest(
        self,
        from_: Location,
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
        geometry: bool = False,
        explain: bool = False,
        timeout: float | None = None,
    ) -> Response:
        """The `k` matching places that cost least to reach, as `results`."""
        wanted = given(words=listed(words), match=match, k=k, radius=radius, among=listed(among), filter=filter)
        wanted |= given(where=where, open_at=time_text(open_at), off_road=off_road)
        how = given(interpret=interpret, typos=typos, method=method, geometry=geometry, explain=explain)
        return self._ask("nearest", timeout, from_=location(from_), **wanted, **how)

    def within(
        self,
        from_: Location,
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
        geometry: bool = False,
        explain: bool = False,
        timeout: float | None = None,
    ) -> Response:
        """Every matching place within the radius, nearest first, as `results`."""
        wanted = given(radius=radius, words=listed(words), match=match)
        wanted |= given(where=where, open_at=time_text(open_at), off_road=off_road)
        how = given(interpret=interpret, typos=typos, method=method, geometry=geometry, explain=explain)
        return self._ask("within", timeout, from_=location(from_), **wanted, **how)

    def ranked(
        self,
        from_: Location,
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
        geometry: bool = False,
        explain: bool = False,
        timeout: float | None = None,
    ) -> Response:
        """The `k` places with the best score for cost and text together, as `results`."""
        wanted = given(words=listed(words), k=k, score=score, alpha=alpha, scale=scale)
        wanted |= given(where=where, open_at=time_text(open_at), off_road=off_road)
        how = given(interpret=interpret, typos=typos, method=method, geometry=geometry, explain=explain)
        return self._ask("ranked", timeout, from_=location(from_), **wanted, **how)

    def diverse(
        self,
        from_: Location,
        *,
        radius: Radius,
        words: Words | None = None,
        k: int | None = None,
        lambda_: float | None = None,
        where: str | None = None,
        open_at: LocalTime | None = None,
        off_road: bool = False,
        interpret: Interpret | None = None,
        typos: int | Literal["auto"] | None = None,
        method: str | None = None,
        geometry: bool = False,
        explain: bool = False,
        timeout: float | None = None,
    ) -> Response:
        """`k` places within the radius that are both near and spread out, as `results`, and their `objective`."""
        wanted = given(radius=radius, words=listed(words), k=k, lambda_=lambda_)
        wanted |= given(where=where, open_at=time_text(open_at), off_road=off_road)
        how = given(interpret=interpret, typos=typos, method=method, geometry=geometry, explain=explain)
        return self._ask("diverse", timeout, from_=location(from_), **wanted, **how)

    def route(
        self,
        from_: Location,
        to: Location,
        *,
        via: Words | None = None,
        ordered: bool = False,
        k: int | None = None,
        where: str | None = None,
        open_at: LocalTime | None = None,
        interpret: Interpret | None = None,
        typos: int | Literal["auto"] | None = None,
        method: str | None = None,
        geometry: bool = False,
        explain: bool = False,
        timeout: float | None = None,
    ) -> Response:
        """The cheapest `routes` that pass a place for each word of `via`."""
        wanted = given(to=location(to), via=listed(via), ordered=ordered, k=k)
        wanted |= given(where=where, open_at=time_text(open_at))
        how = given(interpret=interpret, typos=typos, method=method, geometry=geometry, explain=explain)
        return self._ask("route", timeout, from_=location(from_), **wanted, **how)
