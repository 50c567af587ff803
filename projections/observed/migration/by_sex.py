"""Inputs on migrants may have both sexes or neither."""

from typing import NoReturn

import xarray as xr

from projections.analysis import Context
from projections.catalogue.dimensions import SEXES
from projections.naming import input_name
from projections.text import ProjectionError, Text


def both_sexes(context: Context, kind: str) -> xr.DataArray | None:
    """An input on migrants. One sex alone is more often half a file than a hypothesis."""
    given = context.inputs.get(kind)
    if given is not None and given.sizes.get("sex") == 1:
        refuse_one_sex(kind)
    return given


def refuse_one_sex(kind: str) -> NoReturn:
    raise ProjectionError(
        Text("{name} has only one sex. Give both, with zeros if that is what you mean."),
        name=input_name(kind),
    )


def for_each_sex(array: xr.DataArray) -> xr.DataArray:
    """The array by sex: repeated for both, if it has no such dimension."""
    if "sex" in array.dims:
        return array.reindex(sex=list(SEXES))
    return array.expand_dims(sex=list(SEXES), axis=array.ndim - ("age" in array.dims))
