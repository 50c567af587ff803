"""The settings, inputs and tables of the population by area."""

from projections.catalogue.specs import InputKind, Section, TableSpec


class Areas(Section):
    pass


INPUTS: tuple[InputKind, ...] = ()
TABLES: tuple[TableSpec, ...] = ()
