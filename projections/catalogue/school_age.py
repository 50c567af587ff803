"""The settings, inputs and tables of the school-age population."""

from projections.catalogue.specs import InputKind, Section, TableSpec


class SchoolAge(Section):
    pass


INPUTS: tuple[InputKind, ...] = ()
TABLES: tuple[TableSpec, ...] = ()
