"""What an analysis is, what it is given and what it returns."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import xarray as xr

from projections.catalogue.registry import TABLES
from projections.catalogue.specs import Reads
from projections.inputs import Inputs
from projections.labelled import labelled
from projections.report import Report
from projections.settings import Settings
from projections.territory import Territory
from projections.text import Text

Tables = dict[str, xr.DataArray]
Progress = Callable[[Text], None]
"""Told of each stage as it starts. It may raise, to cancel."""


@dataclass(frozen=True)
class Need:
    """Something that an analysis uses, which any one of `kinds` supplies."""

    kinds: tuple[str, ...]
    purpose: Text
    required: bool = True

    def met_by(self, present: Collection[str]) -> bool:
        return any(kind in present for kind in self.kinds)


@dataclass
class Context:
    """One scenario of a revision, in mid-computation."""

    settings: Settings
    inputs: Inputs
    scenario: str = "main"
    report: Report = field(default_factory=Report)
    tables: Tables = field(default_factory=dict)
    """What earlier analyses returned."""
    stage: Progress = lambda text: None
    scratch: Tables = field(default_factory=dict)
    """What the parts that this one waited for handed on."""
    settings_read: Reads = field(default_factory=set)

    @property
    def territory(self) -> Territory:
        return self.inputs.territory

    def aside(self) -> "Context":
        """For a look at the inputs that is no use of them, and adds nothing to the report."""
        return replace(self, inputs=self.inputs.aside(), report=Report())


@dataclass(frozen=True)
class Analysis:
    name: str
    label: Text
    wanted: Callable[[Settings], bool]
    needs: Callable[[Settings], Sequence[Need]]
    compute: Callable[[Context], Tables]


@dataclass
class Result:
    """What a part of a run hands on. Only `tables` and `report` are stored."""

    scenario: str
    tables: Tables = field(default_factory=dict)
    report: Report = field(default_factory=Report)
    scratch: Tables = field(default_factory=dict)
    """Arrays of any shape, for the parts that come after."""


@dataclass(frozen=True)
class Part:
    """Work that one worker can do alone, given the results of the parts named in `after`."""

    key: str
    label: Text
    run: Callable[[Mapping[str, Result], Progress], Result]
    after: tuple[str, ...] = ()


def table(
    name: str,
    values: object,
    *,
    last_estimate: int | None = None,
    period: Text | None = None,
    **members: Sequence,
) -> xr.DataArray:
    """Label an array as a published table.

    Years up to `last_estimate` are estimates and later ones projections; None means that all
    are projections. `period` says what date or interval a year stands for.
    """
    dims = TABLES[name].dims
    attrs = {"last_estimate": last_estimate, "period": period}
    return labelled(values, {dim: list(members[dim]) for dim in dims}, name, attrs)
