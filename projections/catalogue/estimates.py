"""The settings, inputs and tables of census preparation and intercensal estimates."""

from projections.catalogue.specs import InputKind, Section, TableSpec


class Estimates(Section):
    pass


INPUTS: tuple[InputKind, ...] = ()
TABLES: tuple[TableSpec, ...] = ()
