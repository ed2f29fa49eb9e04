"""One query's response, and its forms as a frame."""

from collections.abc import Container, Iterable
from typing import TYPE_CHECKING, Any

from wayside._errors import invalid
from wayside._geography import Geography
from wayside._wire import Json

if TYPE_CHECKING:
    import geopandas
    import pandas

_PLACE_COLUMNS = ["rank", "id", "name", "category", "cost", "lat", "lon"]
_ROUTE_COLUMNS = ["rank", "cost", "detour", "exact", "stops", "legs", "vertices"]


class Response(dict[str, Any]):
    """The JSON response as a dict, which can also turn into a frame."""

    def __init__(self, fields: Json, geography: Geography) -> None:
        super().__init__(fields)
        self._geography = geography

    def to_frame(self) -> "pandas.DataFrame":
        """A row for each place found, route, trip, origin of a matrix, or place covered. It needs pandas."""
        import pandas

        if "results" in self:
            names = attribute_columns(key for place in self["results"] for key in place.get("attributes", ()))
            frame = _frame([_place_row(*ranked, names) for ranked in enumerate(self["results"], 1)], _PLACE_COLUMNS)
            gaps = [place.get("gap") for place in self["results"]]
            frame[gap_column(frame.columns)] = pandas.Series(gaps, dtype=float)
        elif "routes" in self:
            frame = _frame([_route_row(*ranked) for ranked in enumerate(self["routes"], 1)], _ROUTE_COLUMNS)
        elif "costs" in self:
            frame = pandas.DataFrame(self["costs"], dtype=float)
        elif "cost" in self:
            frame = pandas.DataFrame({"cost": [self["cost"]]}, dtype=float)
        else:
            frame = pandas.DataFrame({"id": self["places"]}, dtype=str)
        self._geography.credit(frame)
        return frame

    def to_geoframe(self) -> "geopandas.GeoDataFrame":
        """Places as points, and routes or covered stretches as lines. It needs GeoPandas.

        Lines need a query with `geometry=True`. The ways to places are then a second geometry column, `path`.
        """
        import geopandas
        import shapely

        shapes: list[Any]
        crs, frame = self._geography.crs, self.to_frame()
        if "results" in self:
            shapes = [shapely.Point(row["lon"], row["lat"]) if "lat" in row else None for row in self["results"]]
            if any("geometry" in row for row in self["results"]):
                frame["path"] = geopandas.GeoSeries([_line(row) for row in self["results"]], crs=crs)
        elif "routes" in self and all("geometry" in route for route in self["routes"]):
            shapes = [_line(route) for route in self["routes"]]
        elif "length" in self and ("stretches" in self or self["length"] == 0):
            stretches = self.get("stretches", [])
            rows = [[*stretch["edge"], stretch["start"], stretch["end"]] for stretch in stretches]
            frame, shapes = _frame(rows, ["from", "to", "start", "end"]), [_line(stretch) for stretch in stretches]
        else:
            raise invalid("this response has no shapes; a route or a cover has them with geometry=True")
        shaped = geopandas.GeoDataFrame(frame, geometry=geopandas.GeoSeries(shapes, crs=crs))
        self._geography.credit(shaped)
        return shaped


def attribute_columns(keys: Iterable[str]) -> dict[str, str]:
    """Each attribute's column. One named like a column of Wayside's own gets `place_` in front, as in CSV."""
    columns = {key: key for key in keys}
    for key in columns.keys() & {*_PLACE_COLUMNS, "origin", "score", "geometry", "path"}:
        while columns[key] in columns:
            columns[key] = f"place_{columns[key]}"
    return columns


def gap_column(columns: Container[str]) -> str:
    """The name for the gap to the road. An attribute called `gap` keeps its column, as in CSV."""
    name = "gap"
    while name in columns:
        name = f"road_{name}"
    return name


def _frame(rows: list[Any], columns: list[str]) -> "pandas.DataFrame":
    import pandas

    others = dict.fromkeys(name for row in rows if isinstance(row, dict) for name in row if name not in columns)
    return pandas.DataFrame(rows, columns=[*columns, *others])


def _place_row(rank: int, place: Json, columns: dict[str, str]) -> Json:
    own = {name: value for name, value in place.items() if name not in ("attributes", "gap", "geometry")}
    attributes = {columns[key]: value for key, value in place.get("attributes", {}).items()}
    return {"rank": rank, "category": "", **own, **attributes}


def _route_row(rank: int, route: Json) -> Json:
    own = {name: value for name, value in route.items() if name != "geometry"}
    return {"rank": rank, **own, "stops": [stop["id"] for stop in route["stops"]]}


def _line(owner: Json) -> Any:
    import shapely

    points = [(point["lon"], point["lat"]) for point in owner.get("geometry", [])]
    return shapely.LineString(points if len(points) > 1 else points * 2) if points else None
