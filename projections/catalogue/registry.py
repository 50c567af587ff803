"""Every kind of input and every published table, by name."""

from projections.catalogue import (
    areas,
    estimates,
    lost_births,
    projection_inputs,
    projection_tables,
    registers,
    school_age,
    uncertainty,
)

_OTHERS = (uncertainty, school_age, estimates, areas, lost_births, registers)

INPUT_KINDS = {
    kind.name: kind for module in (projection_inputs, *_OTHERS) for kind in module.INPUTS
}
TABLES = {table.name: table for module in (projection_tables, *_OTHERS) for table in module.TABLES}
