"""Building a database from files and frames."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Unpack

from wayside import _native
from wayside._errors import error
from wayside._frames import as_csv
from wayside._geography import DEGREES, geometry_of, is_instance
from wayside._wire import Json, Path, Radius, Words, budget, dump, given, listed, load

if TYPE_CHECKING:
    import pandas

_Source: TypeAlias = "Path | pandas.DataFrame"


class _Settings(TypedDict, total=False):
    unit: Literal["m", "s", "weight"]
    space: Literal["degrees", "plane", "abstract"]
    max_snap: Radius
    two_way: bool
    osm_places: bool
    turn_restrictions: bool
    metadata: Mapping[str, str]
    threads: int
    page_size: int
    label_bytes: int
    voronoi_rho: int
    voronoi_threshold: int
    gtree_fanout: int
    gtree_leaf: int
    makr_parts: int
    sif_cuts: int
    sif_cut_share: float
    sif_exact_cuts: bool
    query_log: Sequence[Sequence[str]]
    npd_fragments: int
    npd_max_radius: float
    skip_bad_rows: bool
    encoding: str
    separator: str
    decimal_mark: str
    id_column: str
    name_column: str
    category_column: str
    keywords_column: str
    lat_column: str
    lon_column: str
    geometry_column: str
    source_column: str
    target_column: str
    cost_column: str
    reverse_cost_column: str


def build(
    *inputs: Path,
    output: Path,
    nodes: "_Source | None" = None,
    edges: "_Source | None" = None,
    places: "_Source | list[_Source] | None" = None,
    turns: "_Source | None" = None,
    synonyms: "_Source | None" = None,
    keep_tags: Words | None = None,
    profile: Literal["foot", "bike", "car"] | None = None,
    metric: Literal["distance", "time"] | None = None,
    indexes: Words | None = None,
    licence: str | None = None,
    overwrite: bool = False,
    memory: int | str | None = None,
    temp_dir: Path | None = None,
    **settings: Unpack[_Settings],
) -> Json:
    """Writes a database, whole or not at all, and returns a summary with its `info`.

    The network is the files of `inputs`, or `edges` and `nodes` as OSMnx or pgRouting gives them. Those, `places`,
    `turns` and `synonyms` are files or frames. The other settings are the flags of `wayside import`, with underscores.
    What was guessed or left out comes as a `UserWarning`.

    `memory` is the most resident memory that the build adds to this process: bytes, or a size such as `"1GiB"`. Unless
    set, it is most of what is available. What does not fit goes to unnamed files in `temp_dir`.
    """
    if unknown := settings.keys() - _Settings.__annotations__.keys():
        raise TypeError(f"build() got an unexpected keyword argument {min(unknown)!r}")
    if not inputs and edges is None:
        raise error("invalid_input", "there is no network; give its files, or edges")
    network = [("input", file) for file in inputs] + list(given(nodes=nodes, edges=edges).items())
    if isinstance(places, list | tuple):
        place_sources = [(f"places[{number}]", source) for number, source in enumerate(places)]
    else:
        place_sources = list(given(places=places).items())

    fields = given(profile=profile, metric=metric, overwrite=overwrite, **settings) | budget(memory, temp_dir)
    fields |= given(indexes=None if indexes is None else ",".join(listed(indexes) or ["none"]))
    if tag_patterns := listed(keep_tags):
        fields["keep_tags"] = ",".join(tag_patterns).split(",")
    fields["metadata"] = {**fields.get("metadata", {}), **given(licence=licence)}
    crs = _settle_geometry(fields, [source for _, source in network], [source for _, source in place_sources])
    network_tables = [_source(name, source, crs, fields) for name, source in network]
    place_tables = [_source(name, source, crs, fields) for name, source in place_sources]
    turn_tables = [] if turns is None else [_source("turns", turns, crs, fields)]
    synonym_tables = [] if synonyms is None else [_source("synonyms", synonyms, crs, fields)]
    summary = load(_native.build(network_tables, place_tables, turn_tables, synonym_tables, output, dump(fields)))
    for warning in summary["warnings"]:
        warnings.warn(warning, stacklevel=2)
    return summary


def _settle_geometry(fields: Json, network: list[Any], places: list[Any]) -> str | None:
    """Returns the system that every GeoDataFrame is brought into: degrees, or on a plane the network's own."""
    shapes = [[shape for shape in map(geometry_of, side) if shape is not None] for side in (network, places)]
    if any(shapes):
        # A frame's x and y columns do not follow its geometry into another system.
        fields.setdefault("geometry_column", "geometry")
    own = next((shape.crs.to_string() for shape in shapes[0] if shape.crs is not None), None)
    if fields.get("space") != "plane":
        return DEGREES
    if own is not None:
        fields["metadata"].setdefault("crs", own)
    crs: str | None = fields["metadata"].get("crs")
    return crs


def _source(name: str, source: Any, crs: str | None, fields: Json) -> tuple[Path, bytes | None]:
    if is_instance(source, "pandas", "DataFrame"):
        return name, as_csv(source, crs, fields.get("separator", ","), fields.get("decimal_mark", "."))
    if isinstance(source, str | os.PathLike):
        return source, None
    raise TypeError(f"{name} must be a path or a data frame, not {type(source).__name__}")
