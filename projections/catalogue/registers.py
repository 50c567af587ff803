"""The settings and inputs that say how complete the registers of births and deaths are."""

from projections.catalogue.dimensions import AGE, DEPARTMENT, PERCENT, SEX_OR_BOTH, YEAR, value
from projections.catalogue.estimates import Omission
from projections.catalogue.projection_settings import Year
from projections.catalogue.specs import InputKind, Section, setting
from projections.text import Text

_BY_YEAR = Text(
    "Per 100 that occurred, in a few years joined by straight lines and held level beyond them. "
    "Every analysis takes it. Give it by department, sex or age as an input."
)


class Registers(Section):
    birth_omission: dict[Year, Omission] = setting({}, Text("Unregistered births (%)"), _BY_YEAR)
    death_omission: dict[Year, Omission] = setting({}, Text("Unregistered deaths (%)"), _BY_YEAR)


_IN_DETAIL = Text(
    "Per 100 that occurred, with the ages of the register. The narrowest row counts, its years "
    "are joined by straight lines, and what no row covers takes the setting."
)
INPUTS = tuple(
    InputKind(
        name,
        label,
        _IN_DETAIL,
        (DEPARTMENT, YEAR, SEX_OR_BOTH, AGE),
        value(PERCENT, maximum=90),
        frozenset({"department", "year", "sex", "age"}),
    )
    for name, label in (
        ("birth_omission", Text("Omission of births, in detail")),
        ("death_omission", Text("Omission of deaths, in detail")),
    )
)
