"""A file's figures by their members, on their way to a tidy frame."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from operator import itemgetter

import numpy as np
import pandas as pd

from portal.intake.findings import NOWHERE
from portal.intake.labels.members import TOTAL, Member
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.layout.labelled_cells import Key, Source
from portal.intake.problems import Place
from projections.ages import sorted_ages
from projections.catalogue.dimensions import SEX_OR_BOTH
from projections.catalogue.specs import Dimension, InputKind
from projections.text import Text, listed


@dataclass
class Figures:
    vocabulary: Vocabulary
    dimensions: list[str]
    values: dict[Key, float] = field(default_factory=dict)
    """The main measure; NaN where it was wrong, or is text."""
    others: dict[str, dict[Key, float | str]] = field(default_factory=dict)
    sources: dict[Key, Source] = field(default_factory=dict)
    rejected: set[Key] = field(default_factory=set)
    """Rows with a wrong label, whose absence needs no second complaint."""
    complete_ages: set[Key] = field(default_factory=set)
    """Blocks, without their age, whose total shows that the ages left out are zeros."""
    omitted: set[str] = field(default_factory=set)
    """The dimensions of which the user left some members out."""
    uneven_years: set[Member | None] = field(default_factory=set)
    """Those in which the country's rows cannot be checked one by one against its departments'."""

    @property
    def kind(self) -> InputKind:
        return self.vocabulary.kind

    @property
    def has_levels(self) -> bool:
        """Whether the kind keeps wholes beside their parts, as it shows by declaring `total`."""
        return any("total" in dimension.members for dimension in self.kind.dimensions)

    @property
    def takes_several(self) -> bool:
        """Whether a key may have several rows. Their texts are kept as the lines of one."""
        return self.kind.name == "territory_changes"

    def dimension(self, name: str) -> Dimension:
        return self.vocabulary.members[name].dimension

    def present(self, name: str) -> set[Member | None]:
        return set(map(itemgetter(self.dimensions.index(name)), self.values))

    def is_uneven(self, key: Key) -> bool:
        return bool(self.uneven_years) and key[self.dimensions.index("year")] in self.uneven_years

    def apart_from(self, *names: str) -> Callable[[Key], Key]:
        """A function that takes some dimensions out of a key."""
        remaining = [position for position, name in enumerate(self.dimensions) if name not in names]
        if len(remaining) > 1:
            return itemgetter(*remaining)
        return lambda key: tuple(key[position] for position in remaining)

    def with_member(self, key: Key, name: str, member: Member | None) -> Key:
        position = self.dimensions.index(name)
        return (*key[:position], member, *key[position + 1 :])

    def grouped(self, *names: str, keys: Iterable[Key] | None = None) -> dict[Key, list[Key]]:
        """The keys that differ only in some dimensions."""
        rest, groups = self.apart_from(*names), {}  # type: ignore[var-annotated]
        for key in self.values if keys is None else keys:
            groups.setdefault(rest(key), []).append(key)
        return groups

    def total(self, keys: Iterable[Key]) -> float:
        return sum(map(self.values.__getitem__, keys))

    def remove(self, keys: Iterable[Key]) -> None:
        for key in list(keys):
            del self.values[key]

    def rename(self, key: Key, new: Key) -> None:
        """Move a row to another key, unless a row is already there."""
        is_taken = new in self.values
        stores: list[dict] = [self.values, self.sources, *self.others.values()]
        for cells in stores:
            if key in cells and not is_taken:
                cells[new] = cells[key]
        del self.values[key]

    def drop_dimension(self, name: str) -> None:
        """Take a dimension out of every key, adding up the rows that then coincide."""
        rest, groups = self.apart_from(name), self.grouped(name)
        self.sources = {k: self.sources[g[0]] for k, g in groups.items() if g[0] in self.sources}
        self.others = {
            measure: {k: cells[g[0]] for k, g in groups.items() if len(g) == 1 and g[0] in cells}
            for measure, cells in self.others.items()
        }
        self.values = {key: self.total(group) for key, group in groups.items()}
        self.rejected = set(map(rest, self.rejected))
        self.complete_ages = set()
        self.dimensions = [other for other in self.dimensions if other != name]

    def is_excused(self, key: Key, *names: str) -> bool:
        """Whether a rejected row may be one that differs from a key only in some dimensions."""
        if len(self.rejected) > 2000:  # Too much is wrong already to look for more.
            return True
        rest = self.apart_from(*names)
        return any(
            all(
                own is None or own == wanted
                for own, wanted in zip(rest(row), rest(key), strict=True)
            )
            for row in self.rejected
        )

    def place(self, key: Key) -> Place:
        return (
            self.sources[key].place(self.vocabulary.main.name) if key in self.sources else NOWHERE
        )

    def described(self, key: Key, *without: str) -> Text:
        """A key in words: Artigas, 2011, Women."""
        labels = [
            self.vocabulary.members[name].label(member)
            for name, member in zip(self.dimensions, key, strict=True)
            if name not in without and member is not None and member not in ("", 0, TOTAL)
        ]
        return listed(labels) if labels else Text("the table")

    def frame(self) -> pd.DataFrame:
        """Sorted, so that the file's layout leaves no trace. A list of names keeps its order."""
        keys, main = list(self.values), self.vocabulary.main
        columns, ranks = {}, []
        for name, members in zip(self.dimensions, zip(*keys, strict=True), strict=True):
            ordered = self._in_order(name, set(members))
            rank = {member: position for position, member in enumerate(ordered)}
            ranks.append(np.array(list(map(rank.__getitem__, members))))
            is_whole = self.dimension(name).scale in ("year", "month")
            columns[name] = pd.Index(ordered, dtype="int64" if is_whole else str).take(ranks[-1])
        if not columns and "department" in self.kind.optional:  # A lone column is no table.
            columns["department"] = pd.Index([self.vocabulary.territory.code], dtype=str)
        for column in self.kind.columns:
            if column is main and not main.is_text:
                columns[main.name] = np.array(list(self.values.values())) + 0.0  # No -0.
            elif cells := self.others.get(column.name):
                found = [cells.get(key, "" if column.is_text else np.nan) for key in keys]
                columns[column.name] = pd.Index(found, dtype=str if column.is_text else float)
        frame = pd.DataFrame(columns)
        if self.takes_several:
            frame[main.name] = frame[main.name].str.split("\n")
            return frame.explode(main.name).astype(str).drop_duplicates(ignore_index=True)
        if main.is_text or not ranks:
            return frame
        return frame.take(np.lexsort(ranks[::-1])).reset_index(drop=True)

    def _in_order(self, name: str, members: set) -> list:
        dimension = self.dimension(name)
        if dimension.scale == "age":
            return sorted_ages(members)
        if dimension.scale == "text":
            return sorted(members, key=lambda text: (len(text) if text.isdigit() else 0, text))
        is_place = dimension.scale == "territory"
        known: Mapping = self.vocabulary.territory.names_ever if is_place else dimension.members
        if name == "sex":
            known = {**known, **SEX_OR_BOTH.members}
        return [member for member in known if member in members] if known else sorted(members)
