"""The country and the departments that a revision covers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


class Department(NamedTuple):
    code: str
    name: str
    number: int | None = None
    """The statistics office's own number, by which some files name it."""


@dataclass(frozen=True)
class Territory:
    code: str
    name: str
    departments: tuple[Department, ...]
    groups: Mapping[Department, tuple[str, ...]] = field(default_factory=dict)
    """Named sets of departments, published beside them."""
    predecessors: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By department, the earlier territories that it came from."""
    former: tuple[Department, ...] = ()
    """Those that no longer exist. Inputs may name them, and tables never do."""
    is_named: bool = True
    """False where nobody said what the whole is called, and it is not Uruguay."""

    @property
    def codes(self) -> list[str]:
        """The departments' codes, without the country or any group."""
        return [department.code for department in self.departments]

    @property
    def names(self) -> dict[str, str]:
        """Every code's name, in the order of publication."""
        parts = (*self.departments, *self.groups)
        return {self.code: self.name} | {part.code: part.name for part in parts}

    @property
    def names_ever(self) -> dict[str, str]:
        return self.names | {part.code: part.name for part in self.former}

    @property
    def changed(self) -> set[str]:
        """The codes that an input may lack at some times, since they began or ended."""
        return set(self.predecessors).union(*self.predecessors.values())


URUGUAY = Territory(
    "UY",
    "Uruguay",
    (
        Department("UY-MO", "Montevideo", 1),
        Department("UY-AR", "Artigas", 2),
        Department("UY-CA", "Canelones", 3),
        Department("UY-CL", "Cerro Largo", 4),
        Department("UY-CO", "Colonia", 5),
        Department("UY-DU", "Durazno", 6),
        Department("UY-FS", "Flores", 7),
        Department("UY-FD", "Florida", 8),
        Department("UY-LA", "Lavalleja", 9),
        Department("UY-MA", "Maldonado", 10),
        Department("UY-PA", "Paysandú", 11),
        Department("UY-RN", "Río Negro", 12),
        Department("UY-RV", "Rivera", 13),
        Department("UY-RO", "Rocha", 14),
        Department("UY-SA", "Salto", 15),
        Department("UY-SJ", "San José", 16),
        Department("UY-SO", "Soriano", 17),
        Department("UY-TA", "Tacuarembó", 18),
        Department("UY-TT", "Treinta y Tres", 19),
    ),
)
