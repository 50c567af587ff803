"""What a table shows before the reader chooses anything."""

import numpy as np

from portal.pages.selections.describing import INTERVALS, MEDIAN, nearest_to_now
from portal.tables.axes import ALL, Axis, TerritoryAxis
from portal.tables.cube import Cube
from portal.tables.selection import SelectionError
from portal.tables.year_axis import span_of
from projections.catalogue.dimensions import TOTAL
from projections.catalogue.school_age import LEVELS

SCHOOL_LEVELS = tuple(str(level.ages) for code, level in LEVELS.items() if code != TOTAL)
FAN = (INTERVALS[95][0], INTERVALS[80][0], MEDIAN, INTERVALS[80][1], INTERVALS[95][1])
# Where the general rules would miss a table's point.
_PREFERRED = {
    "indicators": {"indicator": "share_65_plus"},
    "life-expectancy": {"sex": ALL},
    "life-table": {"column": "ex"},
    "internal-migration": {"department": TerritoryAxis.DEPARTMENTS},
    "school-age": {"age": ",".join(SCHOOL_LEVELS)},
    "school-age-levels": {"level": "initial..upper_secondary", "measure": "population"},
    "school-age-census": {"level": "initial..upper_secondary", "measure": "population,census"},
    "school-age-quantiles": {"age": "3-17"},
    "uncertainty-shares": {"measure": "share"},
    "census-population": {"age": ALL, "year": "last"},
    "closing-errors": {"age": "by5"},
    "women-gap": {"measure": "expected,observed"},
}


def can_give(axis: Axis, wanted: str) -> bool:
    try:
        axis.pick(wanted)
    except SelectionError:
        return False
    return True


def first_available(axis: Axis, *wanted: str) -> str:
    return next((terms for terms in wanted if can_give(axis, terms)), ALL)


def default_filters(cube: Cube) -> dict[str, str]:
    """The whole country over the years, with as few lines as tell the table's story."""
    preferred = _PREFERRED.get(cube.spec.name, {})
    preferred = {dim: terms for dim, terms in preferred.items() if can_give(cube.axes[dim], terms)}
    filters = {dim: preferred.get(dim) or _default(cube, axis) for dim, axis in cube.axes.items()}
    if filters.get("age") == ALL and "year" in filters and "year" not in preferred:
        # Rates by age: the age pattern at the start and at the end.
        years = cube.axes["year"].stored
        filters["year"] = ",".join(map(str, dict.fromkeys([years[0], years[-1]])))
    if filters.get("department") == TerritoryAxis.DEPARTMENTS:
        # The country's own balance is always zero, so its departments are ranked in one year.
        places = cube.axes["department"].pick(TerritoryAxis.DEPARTMENTS)
        if years := cube.years_with_figures({"department": places}):
            filters["year"] = str(nearest_to_now(years))
    return filters


def _default(cube: Cube, axis: Axis) -> str:
    if axis.name == "year":
        return span_of(axis.stored).replace(" ", "")
    if axis.name == cube.spec.measure_dimension and cube.spec.measures:
        return _leading_measures(cube, axis)
    if axis.name == "quantile":
        return first_available(axis, ",".join(FAN))
    if axis.dimension.scale == "territory":
        return axis.total or ALL
    return first_available(axis, TOTAL) if axis.name in ("sex", "age") else ALL


def _leading_measures(cube: Cube, axis: Axis) -> str:
    """The first that has figures, and those that can share a chart with it."""
    exists = np.moveaxis(~np.isnan(cube.values), cube.spec.dims.index(axis.name), 0)
    known = [m for m, cells in zip(axis.stored, exists, strict=True) if cells.any()] or axis.stored
    units = [cube.spec.measures[member].unit for member in known]
    return ",".join(m for m, unit in zip(known, units, strict=True) if unit == units[0])
