"""A revision's checked input tables."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from copy import copy
from itertools import compress
from math import inf

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import sorted_ages
from projections.cache import Cache
from projections.catalogue.dimensions import TOTAL
from projections.catalogue.registry import INPUT_KINDS
from projections.catalogue.specs import Dimension
from projections.labelled import labelled
from projections.naming import setting_name
from projections.report import Report
from projections.territory import URUGUAY, Department, Territory
from projections.territory_changes import KIND as CHANGES
from projections.territory_changes import on_todays_territories, with_changes
from projections.text import ProjectionError, Text, listed

TOTAL_OF = {"month": 0, "sex": TOTAL}
_UNSTATED = (URUGUAY.code, "")
_NEUTRAL_NAME = "Total"
"""It reads alike in both languages."""


class Inputs:
    """Tidy frames by kind: the kind's dimensions as codes, then its columns.

    A frame has no total beside its parts, no unknown and no duplicate. An optional dimension that
    the file lacked has no column. An empty `scenario` means every scenario.

    In births and deaths each year and place has its own detail: a row that lacks a dimension which
    others have takes its member from `TOTAL_OF`, or the age `0+`, or the country's code.
    """

    def __init__(
        self,
        frames: Mapping[str, pd.DataFrame],
        *,
        country: tuple[str, str] = _UNSTATED,
    ) -> None:
        self.frames = self.as_given = dict(frames)
        """`as_given` stays on the territories of each row's own time."""
        self.unread = set(frames) - {"departments", "territory_groups"}
        """The kinds that nothing has asked for yet."""
        self.columns_read: dict[str, set[str]] = {}
        self.supposed_from: dict[str, int] = {}
        """By kind, the first year that a scenario gives as its own: a hypothesis, not a record."""
        self.replaced_from: dict[str, int] = {}
        """By kind, the first year that a scenario's setting decides in its place."""
        self.territory, self._country = territory_of(frames, country=country), country
        self.remarks = Report()
        """What a scenario's run should say of its territories."""
        self.record = Cache(inf)
        """What `projections.observed` has read from them, under `key` if others share it."""
        self.key: Hashable = None

    def __contains__(self, kind: str) -> bool:
        return kind in self.frames

    def __iter__(self) -> Iterator[str]:
        return iter(self.frames)

    def for_scenario(self, name: str) -> "Inputs":
        """A scenario's own rows, and the shared rows of the years that it does not give."""
        frames = {kind: _rows_for(kind, frame, name) for kind, frame in self.frames.items()}
        kept = {kind: frame for kind, frame in frames.items() if len(frame)}
        inputs = Inputs(kept, country=self._country)
        inputs._settle_territories()
        for kind, frame in self.frames.items():
            if {"scenario", "year"} <= set(frame) and (own := frame["scenario"] == name).any():
                inputs.supposed_from[kind] = int(frame["year"][own].min())
        return inputs

    def _settle_territories(self) -> None:
        if not self.territory.is_named:
            self.remarks.note(
                Text(
                    "These territories are not Uruguay's, so the whole is called “{name}”. Give "
                    "its name in {setting}."
                ),
                name=self.territory.name,
                setting=setting_name("country_name"),
            )
        if CHANGES in self:
            self.frames = dict(on_todays_territories(self.frames, self.territory, self.remarks))
            self.unread.discard(CHANGES)

    def replace(self, kind: str, rows: pd.DataFrame, since: int) -> None:
        """Leave an input only the rows that still count, as a setting takes over from it."""
        self.replaced_from[kind] = since
        self.frames = self.frames | {kind: rows}
        if rows.empty:
            del self.frames[kind]
            self.unread.discard(kind)

    def aside(self) -> "Inputs":
        """The same, with a count of their own of what is read."""
        own = copy(self)
        own.unread, own.columns_read = set(self.frames), {}
        return own

    def without(self, kind: str) -> "Inputs":
        """The others, aside and with a record of their own."""
        own = self.aside()
        own.frames, own.record = {k: v for k, v in self.frames.items() if k != kind}, Cache(inf)
        return own

    def count_as_read(self, aside: "Inputs") -> None:
        self.unread &= aside.unread
        for kind, columns in aside.columns_read.items():
            self.columns_read.setdefault(kind, set()).update(columns)

    def members(self, kind: str, dimension: str) -> set:
        """Those that an input has, if it has that dimension. To ask is not to read the input."""
        frame = self.frames.get(kind, ())
        return set(frame[dimension].unique().tolist()) if dimension in frame else set()

    def frame(self, kind: str) -> pd.DataFrame:
        return self._read(kind)

    def require(self, kind: str) -> None:
        if kind not in self.frames:
            raise ProjectionError(
                Text("The input “{label}” ({kind}) is missing."),
                label=INPUT_KINDS[kind].label,
                kind=kind,
            )

    def _read(self, kind: str, column: str | None = None) -> pd.DataFrame:
        self.require(kind)
        self.unread.discard(kind)
        frame = self.frames[kind]
        self.columns_read.setdefault(kind, set()).update([column] if column else frame.columns)
        return frame

    def by_detail(self, kind: str) -> list[xr.DataArray]:
        """An array for each level of detail in months and sexes that an input's rows have."""
        if kind not in self:
            return []
        frame = self._read(kind, "value")
        totals = {dim: frame[dim] == every for dim, every in TOTAL_OF.items() if dim in frame}
        parts = frame.groupby(list(totals.values())) if totals else [((), frame)]
        return [
            self._labelled(kind, rows.drop(columns=list(compress(totals, lacks))), "value")
            for lacks, rows in parts
        ]

    def array(self, kind: str, column: str = "value") -> xr.DataArray:
        """A column as a labelled array with sorted members, and NaN where there is no row.

        A kind that can have departments always has that dimension: a file without them is the
        country's. Years with different age groupings share one age axis.
        """
        return self._labelled(kind, self._read(kind, column), column)

    def _labelled(self, kind: str, frame: pd.DataFrame, column: str) -> xr.DataArray:
        spec = INPUT_KINDS[kind]
        if any(d.name == "department" for d in spec.dimensions) and "department" not in frame:
            frame = frame.assign(department=self.territory.code)
        dimensions = [d for d in spec.dimensions if d.name in frame]
        members = {d.name: self._in_order(d, frame[d.name].unique().tolist()) for d in dimensions}
        values = np.full([len(m) for m in members.values()], np.nan)
        if column in frame:
            cells = tuple(pd.Index(m).get_indexer(frame[name]) for name, m in members.items())
            values[cells] = frame[column].to_numpy(dtype=float)
        return labelled(values, members, kind)

    def get(self, kind: str, column: str = "value") -> xr.DataArray | None:
        return self.array(kind, column) if kind in self else None

    def _in_order(self, dimension: Dimension, present: list) -> Sequence:
        if dimension.scale == "age":
            return sorted_ages(present)
        known = self.territory.names if dimension.scale == "territory" else dimension.members
        if not known:
            return sorted(present)
        if strangers := set(present) - set(known):
            raise ProjectionError(
                Text(
                    "An input names members of “{dimension}” that the revision does not have: "
                    "{members}."
                ),
                dimension=dimension.label,
                members=listed(sorted(strangers)),
            )
        return [member for member in known if member in set(present)]


def territory_of(
    frames: Mapping[str, pd.DataFrame], *, country: tuple[str, str] = _UNSTATED
) -> Territory:
    """Uruguay's departments, unless a `departments` input replaces them, and any groups.

    A country with an empty name is Uruguay only if these are its territories.
    """
    departments = URUGUAY.departments
    if "departments" in frames:
        departments = tuple(
            Department(
                row["department"],
                row["name"],
                int(row["ine_code"]) if pd.notna(row.get("ine_code")) else None,
            )
            for row in frames["departments"].to_dict("records")
        )
    groups = {}
    if "territory_groups" in frames:
        for code, rows in frames["territory_groups"].groupby("group", sort=False):
            groups[Department(str(code), rows["name"].iloc[0])] = tuple(rows["department"])
    codes = pd.Index([country[0], *(part.code for part in (*departments, *groups))])
    if codes.has_duplicates:
        raise ProjectionError(
            Text(
                "The country, its departments and its groups need different codes. Repeated: "
                "{codes}."
            ),
            codes=listed(codes[codes.duplicated()]),
        )
    code, name = country
    if not name and _is_uruguay(code, departments, is_listed="departments" in frames):
        name = URUGUAY.name
    territory = Territory(code, name or _NEUTRAL_NAME, departments, groups, is_named=bool(name))
    return with_changes(territory, frames) if CHANGES in frames else territory


def _is_uruguay(code: str, departments: Sequence[Department], *, is_listed: bool) -> bool:
    if not is_listed:
        return code.upper() in (URUGUAY.code, "URY", "858")
    words = {word.casefold() for part in departments for word in (part.code, part.name)}
    return all({part.code.casefold(), part.name.casefold()} & words for part in URUGUAY.departments)


def block_keys(kind: str, frame: pd.DataFrame) -> list[str]:
    """The columns that set one run of ages apart from another."""
    return [d.name for d in INPUT_KINDS[kind].dimensions if d.name in frame and d.scale != "age"]


def _rows_for(kind: str, frame: pd.DataFrame, name: str) -> pd.DataFrame:
    if "scenario" not in frame:
        return frame
    scenario = frame["scenario"].fillna("")
    own, shared = frame[scenario == name], frame[scenario == ""]
    # Whole blocks are replaced, since a scenario may group its ages differently.
    if keys := block_keys(kind, frame):
        shared = shared[~shared.set_index(keys).index.isin(own.set_index(keys).index)]
    elif len(own):
        shared = shared.iloc[:0]
    return pd.concat([shared, own], ignore_index=True).drop(columns="scenario")
