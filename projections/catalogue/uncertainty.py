"""The settings, inputs and tables of the probabilistic projection."""

from projections.catalogue.specs import InputKind, Section, TableSpec


class Uncertainty(Section):
    pass


INPUTS: tuple[InputKind, ...] = ()
TABLES: tuple[TableSpec, ...] = ()
