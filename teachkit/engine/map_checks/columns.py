"""Faults that a map's columns show: several shapes for one code, and water bodies among the areas."""

import re
from collections import Counter
from typing import Any

import numpy as np
import shapely

from teachkit.engine.inputs.geometry import geometries, is_geographic
from teachkit.engine.inputs.words import words

_CODE = re.compile(
    r"^(cd|co (mun|uf|ibge)\w*|cod|code\w*|codigo\w*|cod(mun|ibge|uf|micro|meso|set|bai|dis)\w*|geocod\w*"
    r"|geoid\w*|ibge\d?|fips|iso\w*|gid \d|id)\b|\b(code|codigo|cod|geocod\w*|pcode|id)$"
)
_ROW_NUMBER = re.compile(r"(ogc |orig )?fid( \d+)?|objectid( \d+)?|gid|id|cat|index|globalid|uuid")
_NAME = re.compile(r"\b(name\w*|nome\w*|nm|municipio)\b")
_DATE = re.compile(r"^(nu |nr )?(ano|year|mes|month|semana|week|periodo|trimestre)$")
_MEASURE = re.compile(r"(shape |st )?(area|ar|perimeter|perimetro|leng|length)( (km2?|m2|ha|mun \d+))?")
_LAGOON_CODE = re.compile(r"430000[12](\d{8}P?|\.0)?")
_LAGOONS = {"lagoa mirim", "lagoa dos patos", "laguna dos patos"}
_AROUND_THE_LAGOONS = (-54, -34, -50, -29.5)  # Minas Gerais has a town called Lagoa dos Patos
_WATER_NAME = re.compile(r"(lag(o|oa|una)|represa|reservatorio|baia|lake)\b|.*\b(lake|lagoon|reservoir|bay)$")
_WATER_KIND = re.compile(r"(massas?|corpos?|espelhos?) d[e ]? ?agua|water ?bod(y|ies)")


def _columns(areas: Any) -> dict[Any, Any]:
    items = areas.items() if hasattr(areas, "columns") else ()
    return {name: column for name, column in items if column.dtype.name != "geometry"}


def is_code(name: Any) -> bool:
    return bool(_CODE.search(words(name)))


def is_date(name: Any) -> bool:
    return bool(_DATE.search(words(name)))


def is_measure(name: Any) -> bool:
    """Tell a column that holds the size of each shape, as GIS programs add."""
    return bool(_MEASURE.fullmatch(words(name)))


def numbers_the_rows(name: Any, column: Any) -> bool:
    """Tell a column such as ``fid``, which differs between rows even where they are one area."""
    if not _ROW_NUMBER.fullmatch(plain := words(name)) or not cells(column).is_unique:
        return False
    return plain != "id" or bool(cells(column).astype(str).str.fullmatch(r"\d{1,6}(\.0)?").all())


def cells(column: Any) -> Any:
    """Return a column whose cells can be compared, even if it holds lists."""
    return column.map(str, na_action="ignore") if column.dtype == object else column


def _codes(column: Any) -> list[str]:
    """Return a column as text, with "" for a missing code and for fillers such as 0 and -99."""
    texts = [str(cell).strip() for cell in column.astype(object).where(column.notna(), "")]
    return ["" if text[:1] in "-09" and re.fullmatch(r"-.*|0+(\.0)?|9{4,}", text) else text for text in texts]


def _key(columns: dict[Any, Any]) -> Any:
    """Return the name of the column of codes that tells the most rows apart, or None."""
    counts = {
        name: cells(column).nunique()
        for name, column in columns.items()
        if is_code(name) and not numbers_the_rows(name, column)
    }
    return max(counts, key=counts.__getitem__, default=None)


def _names(columns: dict[Any, Any]) -> list[Any]:
    """Return the columns of names, those that tell the most rows apart first."""
    found = [
        name
        for name, column in columns.items()
        if column.dtype.kind == "O" and _NAME.search(words(name)) and not is_code(name)
    ]
    return sorted(found, key=lambda name: -cells(columns[name]).nunique())


def labels_of(areas: Any, start: int = 0) -> list[str]:
    """Return what messages call each area: its name, its code, or its index (with ``start``, its row)."""
    columns, n = _columns(areas), len(geometries(areas))
    rows = areas.index if hasattr(areas, "iloc") and not start else range(start, start + n)
    found = [columns[name] for name in (*_names(columns)[:1], _key(columns), "id") if name in columns]
    counts = [cells(column).nunique() for column in found]
    for column, count in zip(found, counts, strict=True):
        if 2 * count > max(counts) and count >= min(n, 2):
            return [
                str(row if lacks else x) for x, lacks, row in zip(column, column.isna(), rows, strict=True)
            ]
    return list(map(str, rows))


def same_code(areas: Any, *, for_a_table: bool = False) -> tuple[Any, np.ndarray]:
    """Return the column that identifies the areas and, for each row, the first row of its area.

    The code of a larger unit, as a tract's municipality, also repeats. It is told from an area's own by
    another column that is finer, or by having mostly several shapes, which adjoin or hold different numbers.
    A table can only be joined by what tells shapes apart, so for one, shapes that adjoin are one area too.
    """
    columns, alone = _columns(areas), np.arange(len(geometries(areas)))
    key = _key(columns)
    by_name = key is None or cells(columns[key]).nunique() < 2
    if by_name:
        key = next(iter(_names(columns)), None)
    if key is None or cells(columns[key]).is_unique:
        return key, alone
    first: dict[str, int] = {}
    owner = np.array(
        [first.setdefault(code, row) if code else row for row, code in enumerate(_codes(columns[key]))]
    )
    others = {
        name: cells(column)
        for name, column in columns.items()
        if name != key and not numbers_the_rows(name, column) and not is_measure(name)
    }
    for name in _names(others):  # two names are two areas
        owner = np.where(others[name].groupby(owner).transform("nunique") > 1, alone, owner)
    sizes = Counter(owner.tolist())
    several = sum(size > 1 for size in sizes.values())
    if not several or len(sizes) < 2:
        return key, alone
    differing = [column for column in others.values() if column.groupby(owner).nunique().max() > 1]
    if any(column.dtype.kind == "O" and column.nunique() > len(sizes) for column in differing):
        return key, alone
    if by_name:  # towns may share a name, but not their figures too
        has_figures = any(column.dtype.kind in "fi" and column.nunique() > 1 for column in others.values())
        return key, owner if has_figures and not differing else alone
    if 2 * several <= len(sizes):
        return key, owner
    if for_a_table and not differing and "id" not in map(words, columns):
        return key, owner
    figures = any(column.dtype.kind in "fi" and not is_code(name) for name, column in others.items())
    if any(column.dtype.kind in "fi" for column in differing) or (not figures and _adjoin(areas, owner)):
        return key, alone
    return key, owner


def _adjoin(areas: Any, owner: np.ndarray) -> bool:
    """Tell whether most of the shapes that share a code touch another that has it."""
    shapes = geometries(areas)
    i, j = shapely.STRtree(shapes).query(shapes, "intersects")
    touching = np.unique(i[(i != j) & (owner[i] == owner[j])])
    return bool(2 * len(touching) > (np.bincount(owner)[owner] > 1).sum())


def water_bodies(areas: Any) -> np.ndarray:
    """Tell which rows are water: by IBGE's codes, a column of kinds, or a lake's name without a code."""
    columns, shapes = _columns(areas), geometries(areas)
    water, key = np.zeros(len(shapes), dtype=bool), _key(columns)
    codes = np.array(_codes(columns[key]) if key is not None else [""] * len(shapes))
    for name, column in columns.items():
        heading = words(name)
        if is_code(name) or "mun" in heading:
            water |= _holds(column, lambda cell: cell.startswith("430000") and _LAGOON_CODE.fullmatch(cell))
        if re.fullmatch(r"aland\d*", heading):  # the land area, in the files of the US Census
            water |= _holds(column, lambda cell: cell in ("0", "0.0"))
        if column.dtype.kind != "O" or is_code(name):
            continue
        water |= _holds(column, lambda cell: "gua" in cell.lower() or "bod" in cell.lower(), _WATER_KIND)
        if _NAME.search(heading) and (uncoded := np.flatnonzero(codes == "")).size:
            rare = 10 * len(uncoded) <= max(len(codes), 20) and len(uncoded) < len(codes)
            for row, called in zip(uncoded, map(words, column.iloc[uncoded]), strict=True):
                water[row] |= bool(rare and _WATER_NAME.match(called))
                water[row] |= called in _LAGOONS and _among_the_lagoons(areas, int(row))
    return water if 2 * water.sum() < len(water) else np.zeros_like(water)  # or else it is a map of lakes


def _holds(column: Any, test: Any, kind: re.Pattern[str] | None = None) -> np.ndarray:
    texts = list(map(str, column.tolist()))
    found = {text for text in set(texts) if test(text) and (kind is None or kind.fullmatch(words(text)))}
    return np.array([text in found for text in texts]) if found else np.zeros(len(texts), dtype=bool)


def _among_the_lagoons(areas: Any, row: int) -> bool:
    if areas.crs is None or not (is_geographic(areas) or areas.crs.is_projected):
        return False
    place = areas.geometry.iloc[[row]].to_crs("EPSG:4326").iloc[0]
    return bool(shapely.box(*_AROUND_THE_LAGOONS).intersects(place.envelope))
