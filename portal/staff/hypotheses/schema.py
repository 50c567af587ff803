"""Derive the form's fields from the types of the settings."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from django.utils.translation import gettext as _
from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from portal.staff.hypotheses.fields import (
    Choice,
    Choices,
    Column,
    Date,
    DayOfYear,
    Number,
    Parts,
    Points,
    Rows,
    Series,
    SettingField,
    Switch,
    Words,
)
from portal.staff.language import say
from projections.catalogue.estimates import MonthDay
from projections.catalogue.school_age import Cutoff
from projections.catalogue.specs import starting_value, words_of
from projections.defaults import default_of
from projections.settings import Settings
from projections.territory import Territory
from projections.text import Text

ON_THEIR_OWN_PAGES = ("scenarios", "scenario")


class NoWidgetError(TypeError):
    """A setting has a type for which there is no field yet."""


@dataclass
class Group:
    """A section of the settings. Fields and switches are named by their dotted paths."""

    path: str
    label: str
    help: str
    optional: bool = False
    fields: dict[str, SettingField] = field(default_factory=dict)
    defaults: dict[str, Any] = field(default_factory=dict)
    starting: dict[str, Any] = field(default_factory=dict)
    """What its fields show until the section is first turned on, where not the default."""


def groups_of(
    territory: Territory, *, inheriting: bool = False, model: type[BaseModel] = Settings
) -> list[Group]:
    """Every section, each before those inside it. When `inheriting`, any field may be blank."""
    general = Group("", _("General"), _("What the revision is called and what it covers."))
    groups = list(_walk(model, general, _Maker(territory, inheriting)))
    if not territory.is_named and "country_name" in general.defaults:
        general.defaults["country_name"] = territory.name  # So that typing Uruguay is a change.
    return groups


def _walk(model: type[BaseModel], group: Group, maker: "_Maker") -> Iterator[Group]:
    inner: list[Group] = []
    for name, info in model.model_fields.items():
        path = f"{group.path}.{name}".lstrip(".")
        if path in ON_THEIR_OWN_PAGES:
            continue
        label, help_text, _choices = words_of(info)
        kind, optional = _bare(info.annotation)
        if _is_model(kind) and (not group.path or not _is_record(kind)):
            inner += _walk(kind, Group(path, say(label), say(help_text), optional), maker)
            continue
        made = group.fields[path] = maker.setting(name, info)
        made.label, made.help_text = say(label), say(help_text)
        if not info.is_required():
            group.defaults[path] = default_of(info)
        if group.optional and not maker.inheriting and starting_value(info) is not None:
            group.starting[path] = to_jsonable_python(starting_value(info))
    yield group
    yield from inner


def _bare(annotation: Any) -> tuple[Any, bool]:
    """A type without its constraints, and whether it may be None."""
    if get_origin(annotation) is Annotated:
        return _bare(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        others = [kind for kind in get_args(annotation) if kind is not NoneType]
        if len(others) == 1:
            return _bare(others[0])[0], True
    return annotation, False


def _is_model(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel)


def _is_record(model: type[BaseModel]) -> bool:
    """Parts that make sense only together, such as a value for each sex."""
    return all(info.is_required() for info in model.model_fields.values())


def _is_year(annotation: Any) -> bool:
    limits = FieldInfo.from_annotation(annotation).metadata
    return any(getattr(limit, "ge", 0) >= 1000 for limit in limits)


@dataclass
class _Maker:
    territory: Territory
    inheriting: bool

    def setting(self, name: str, info: FieldInfo) -> SettingField:
        declared = (info.rebuild_annotation(), *get_args(info.annotation))
        if MonthDay in declared or Cutoff in declared:
            return DayOfYear()
        return self.make(name, info.annotation, words_of(info)[2], may_be_blank=info.is_required())

    def make(
        self, name: str, annotation: Any, labels: Mapping[str, Text], *, may_be_blank: bool = True
    ) -> SettingField:
        kind, optional = _bare(annotation)
        blank = "—" if optional or may_be_blank else None
        if self.inheriting:
            blank = _("As in the revision")
        if options := self._options(name, kind, labels):
            if kind is bool and blank is None:
                return Switch()
            return Choice(options, blank=blank)
        if kind in (int, float):
            return Number(whole=kind is int)
        if kind is str:
            return Words(long=name.startswith("description"))
        if kind is datetime.date:
            return Date()
        if _is_model(kind):
            return self._record(kind)
        return self._collection(name, kind, labels)

    def _options(self, name: str, kind: Any, labels: Mapping[str, Text]) -> dict[Any, str]:
        if kind is bool:
            return {True: _("Yes"), False: _("No")}
        if get_origin(kind) is Literal:
            return {v: say(labels[str(v)]) if str(v) in labels else str(v) for v in get_args(kind)}
        if kind is str and name.endswith(("department", "departments")):
            return {part.code: part.name for part in self.territory.departments}
        return {}

    def _record(self, model: type[BaseModel]) -> Parts:
        parts = model.model_fields
        return Parts(
            [
                (say(words_of(info)[0]), self.make(name, info.annotation, words_of(info)[2]))
                for name, info in parts.items()
            ],
            keys=list(parts),
            optional=[name for name, info in parts.items() if not info.is_required()],
        )

    def _collection(self, name: str, kind: Any, labels: Mapping[str, Text]) -> SettingField:
        origin, inside = get_origin(kind), get_args(kind)
        if origin is dict:
            key = self.make(name, inside[0], labels)
            heading = _("Name") if isinstance(key, Words | Choice) else _("Number")
            if _is_year(inside[0]) or isinstance(key, Date):
                heading = _("Date") if isinstance(key, Date) else _("Year")
            return Points((heading, key), (_("Value"), self.make("", inside[1], labels)))
        if origin is tuple and len(inside) == 2 and inside[1] is not Ellipsis:
            first, last = (self.make(name, end, labels) for end in inside)
            if _bare(inside[0])[0] is int:
                return Parts([(_("From"), first), (_("To"), last)], between="–")
            return Parts([(_("First value"), first), (_("Second value"), last)])
        if origin in (list, set, frozenset) or (origin is tuple and inside[-1] is Ellipsis):
            item = self.make(name, inside[0], labels)
            if isinstance(item, Choice):
                return Choices(item)
            if isinstance(item, Number | Words):
                return Series(item)
            if isinstance(item, Parts):
                return Rows(item)
            if isinstance(item, Date):
                return Column(_("Date"), item)
        raise NoWidgetError(f"The setting {name!r} has no widget for {kind!r}.")
