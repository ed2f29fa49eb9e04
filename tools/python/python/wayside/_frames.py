"""Data frames as the tables that the importer reads, so that frames and files follow one set of rules."""

import json
from typing import Any

import numpy as np

from wayside._geography import geometry_of, projected

_OSM_INDEXES = (["element", "id"], ["element_type", "osmid"])


def as_csv(frame: Any, crs: str | None, separator: str, decimal_mark: str) -> bytes:
    """Named index levels become columns, lists are joined by `;`, dicts are JSON, and the geometry is WKB in `crs`.

    The importer reads every table with one separator and decimal mark, so a frame is written with the files' own.
    """
    import pandas

    geometry = geometry_of(frame)
    table = pandas.DataFrame(frame).copy(deep=False)
    if geometry is not None:
        table = table.drop(columns=geometry.name)
        table["geometry"] = projected(geometry, crs).force_2d().to_wkb(hex=True).to_numpy()
    if list(table.index.names) in _OSM_INDEXES:
        table = table.drop(columns="id", errors="ignore")
        table.index = pandas.Index([f"{element[0]}{id}" for element, id in table.index], name="id")
    levels = [name for name in table.index.names if name is not None and name not in table.columns]
    table = table.reset_index(levels) if levels else table
    for position, dtype in enumerate(table.dtypes):
        if dtype == np.dtype(object):
            # Not `map`, which would turn whole numbers beside a missing one into floats.
            cells = [_cell(value, decimal_mark) for value in table.iloc[:, position]]
            table.isetitem(position, pandas.Series(cells, dtype=object).array)
    # The byte-order mark settles the encoding.
    return table.to_csv(index=False, sep=separator, decimal=decimal_mark, lineterminator="\r\n").encode("utf-8-sig")


def _cell(value: object, decimal_mark: str) -> object:
    if isinstance(value, float | np.floating) and np.isfinite(value):
        return str(value).replace(".", decimal_mark)
    if isinstance(value, list | tuple | set | np.ndarray):
        if not any(isinstance(item, dict) for item in value):
            return ";".join(map(str, value))
    elif not isinstance(value, dict):
        return value
    return json.dumps(_json_form(value), ensure_ascii=False, default=str)


def _json_form(value: object) -> object:
    """Parquet's nested values come as dicts with NumPy's arrays and NaN inside, neither of which JSON has."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): _json_form(item) for key, item in value.items()}
    if isinstance(value, list | tuple | set):
        return [_json_form(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value
