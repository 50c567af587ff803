"""The settings, inputs and tables of births lost to migration."""

from projections.catalogue.specs import InputKind, Section, TableSpec


class LostBirths(Section):
    pass


INPUTS: tuple[InputKind, ...] = ()
TABLES: tuple[TableSpec, ...] = ()
