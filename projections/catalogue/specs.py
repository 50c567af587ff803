"""The shapes in which dimensions, inputs, tables and settings are declared."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, cast, get_args

from pydantic import BaseModel, ConfigDict, Field
from pydantic.fields import FieldInfo

from projections.text import Text

Scale = Literal["code", "territory", "year", "month", "date", "age", "text", "question"]


@dataclass(frozen=True)
class Dimension:
    """A column that classifies. Years and months are integers; all other members are strings."""

    name: str
    label: Text
    scale: Scale = "code"
    members: Mapping[str, Text] = field(default_factory=dict)
    """Every member of a `code` dimension, in order."""
    summable: bool = False
    """Whether a count can be added up over it."""
    aliases: tuple[str, ...] = ()
    """Other headers under which people's files have it."""


@dataclass(frozen=True)
class Column:
    """A column that measures."""

    name: str
    label: Text
    unit: Text
    minimum: float | None = 0
    maximum: float | None = None
    required: bool = True
    is_text: bool = False
    per_thousand: bool = False
    """A rate per person that files often give per 1,000."""


@dataclass(frozen=True)
class InputKind:
    """A kind of input file. Any kind may also have a `scenario` column."""

    name: str
    label: Text
    definition: Text
    dimensions: tuple[Dimension, ...]
    columns: tuple[Column, ...]
    optional: frozenset[str] = frozenset()
    """Dimensions that a file may leave out. No `department` means the whole country."""
    additive: bool = False
    """Counts: totals are checked against their parts, and unknowns are spread."""
    all_ages: bool = False
    """Ages must run from birth to an open group."""
    by_cohort: bool = False
    """Each cohort stands alone, so a year may have only some of the ages."""


@dataclass(frozen=True)
class Measure:
    """A member that has a unit and a definition of its own, such as an indicator."""

    label: Text
    definition: Text
    unit: Text
    decimals: int


@dataclass(frozen=True)
class TableSpec:
    """A published table.

    Its array has these dimensions in this order, with NaN where a cell does not exist.
    One that is not `additive` may store `total` and overlapping age groups as members.
    """

    name: str
    label: Text
    definition: Text
    unit: Text
    dimensions: tuple[Dimension, ...]
    additive: bool
    decimals: int = 0
    measures: Mapping[str, Measure] = field(default_factory=dict)
    """By member of `measure_dimension`, where the unit differs between its members."""
    measure_dimension: str | None = None
    stated: Callable[[Mapping[str, Any]], Text] | None = None
    """The definition of one stored table, from its attributes, where that says more."""

    @property
    def dims(self) -> tuple[str, ...]:
        return tuple(dimension.name for dimension in self.dimensions)


Reads = set[tuple[type, str]]
"""Settings, each by its section's class and its name."""
_reads: ContextVar[Reads | None] = ContextVar("reads", default=None)


@contextmanager
def recording(reads: Reads) -> Iterator[None]:
    """Add every setting that is read meanwhile, so that one that never is can be told."""
    token = _reads.set(reads)
    try:
        yield
    finally:
        _reads.reset(token)


def record(reads: Reads) -> None:
    """Count as read now what was read for a result that is being reused."""
    if (current := _reads.get()) is not None:
        current.update(reads)


class Section(BaseModel):
    """A table of `revision.toml`. A misspelt setting is an error, never a silent default."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    if not TYPE_CHECKING:  # Or mypy would take any misspelt setting for an attribute.

        def __getattribute__(self, name: str) -> Any:
            if (reads := _reads.get()) is not None:
                reads.add((type(self), name))
            return super().__getattribute__(name)


class Traits(NamedTuple):
    """What else `setting` may be told. Other settings are named within the same section."""

    of: Literal["wording", "revision", "projection", "departments", ""] = ""
    """No figure depends on `wording`, and no analysis need read what names the `revision`. The
    last two count only in a projection, and only in one that has departments."""
    by_scenario: bool = False
    """Of a section: a scenario may change it."""
    replaces: tuple[str, ...] = ()
    """Other ways of setting the same level, which a scenario drops by choosing this one."""
    beats: tuple[str, ...] = ()
    """Shared inputs whose years ahead give way to it, where a scenario sets it."""
    replaced_by: str = ""
    """It does not count beside that setting."""
    only_with: tuple[str, ...] = ()
    """It counts only if that setting is set, or has the value that follows its name."""
    only_given: tuple[str, ...] = ()
    """It counts only with one of these inputs."""
    off: object = None
    """The value that asks for nothing, and so is obeyed even where nothing reads it."""


def setting(
    default: Any,
    label: Text,
    help: Text,
    *,
    choices: Mapping[str, Text] | None = None,
    starting: Any = None,
    formerly: Mapping[str, Any] | None = None,
    **limits: Any,
) -> Any:
    """Declare a setting once, with what its form field and its docs say.

    `starting` is a better value than the default, which new drafts get written out. `formerly`
    gives, by the last release that behaved so, the value that does what leaving it out did then.
    Any other keyword is one of the `Traits`, or a limit as Pydantic takes it.
    """
    words: dict[str, Any] = {"label": label, "help": help, "choices": dict(choices or {})}
    words |= {"starting": starting, "formerly": dict(formerly or {})}
    words["traits"] = Traits(**{key: limits.pop(key) for key in Traits._fields if key in limits})
    return Field(default, title=label.en, description=help.en, json_schema_extra=words, **limits)


def _declared(info: FieldInfo, key: str) -> Any:
    return cast(dict[str, Any], info.json_schema_extra)[key]


def words_of(info: FieldInfo) -> tuple[Text, Text, Mapping[str, Text]]:
    """A setting's label, its help, and the labels of its choices."""
    return _declared(info, "label"), _declared(info, "help"), _declared(info, "choices")


def starting_value(info: FieldInfo) -> Any:
    return _declared(info, "starting")


def former_defaults(info: FieldInfo) -> Mapping[str, Any]:
    return _declared(info, "formerly")


def traits_of(info: FieldInfo) -> Traits:
    return _declared(info, "traits")


def section_of(info: FieldInfo) -> type[Section] | None:
    """The section that a field holds. Parts that go together, such as each sex's, are not one."""
    for kind in (info.annotation, *get_args(info.annotation)):
        if isinstance(kind, type) and issubclass(kind, Section):
            return None if any(part.is_required() for part in kind.model_fields.values()) else kind
    return None
