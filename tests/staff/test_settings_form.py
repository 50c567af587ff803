"""The form derived from the settings, apart from any page."""

import datetime
import json
from typing import Annotated, Literal

import pytest
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.template.loader import render_to_string
from django.utils import translation
from hypothesis import HealthCheck, given
from hypothesis import settings as budget
from hypothesis import strategies as st
from pydantic import Field

from portal.staff.hypotheses.form import SettingsForm
from portal.staff.hypotheses.numbers import read_number, spell_number
from portal.staff.hypotheses.schema import NoWidgetError, groups_of
from projections.catalogue.projection_settings import BySex, Year
from projections.catalogue.specs import Section, setting
from projections.setting_paths import changed, value_at
from projections.settings import Settings
from projections.territory import URUGUAY
from projections.text import same
from tests.staff.helpers import forms_in

WORDS = (same("Label"), same("Help"))


class Inner(Section):
    weight: float = setting(1.0, *WORDS)


class Outer(Section):
    dates: tuple[datetime.date, ...] = setting((), *WORDS)
    departments: tuple[str, ...] = setting((), *WORDS)
    kinds: tuple[Literal["a", "b"], ...] = setting(("a",), *WORDS)
    maybe: bool | None = setting(None, *WORDS)
    by_department: dict[str, float] = setting({}, *WORDS)
    by_year_and_sex: dict[Year, BySex[float]] = setting({}, *WORDS)
    spans: tuple[tuple[int, int], ...] = setting((), *WORDS)
    names: list[Annotated[str, Field(max_length=20)]] = setting([], *WORDS)
    inner: Inner | None = setting(None, *WORDS)


class Future(Section):
    """Shapes that no setting has yet."""

    outer: Outer | None = setting(None, *WORDS)


def leaves(model, prefix=""):
    """Each setting's path and JSON Schema: found by pydantic, not by the code under test."""
    whole = model.model_json_schema()

    def plain(schema):
        schema = schema | next((s for s in schema.get("anyOf", ()) if s.get("type") != "null"), {})
        return schema | whole.get("$defs", {}).get(schema.get("$ref", "").rpartition("/")[2], {})

    def walk(schema, prefix):
        for name, inside in schema["properties"].items():
            inside = plain(inside)
            if "properties" in inside and not (prefix and "required" in inside):
                yield from walk(inside, f"{prefix}{name}.")
            elif prefix + name not in ("scenario", "scenarios"):
                yield prefix + name, sample(name, inside, plain, inside.get("default"))

    return dict(walk(whole, prefix))


def sample(name, schema, plain, default=None, nth=0):
    """A value of that shape, other than the default."""
    schema = plain(schema)
    if "enum" in schema:
        others = [one for one in schema["enum"] if one != default]
        return others[nth % len(others)]
    if "properties" in schema:
        parts = enumerate(schema["properties"].items())
        return {key: sample(key, part, plain, nth=nth + i) for i, (key, part) in parts}
    match schema["type"]:
        case "boolean":
            return not default
        case "integer":
            return 2031 + nth
        case "number":
            return -1234.125 + nth
        case "string" if schema.get("format") == "date":
            return f"2023-05-0{1 + nth}"
        case "string" if name in ("cutoff", "reference_day"):
            return "03-05"
        case "string" if name == "ages":
            return f"{60 + nth}+"
        case "string":
            return ("UY-RN", "UY-TA")[nth % 2] if "department" in name else f"<Año> «{nth}» & más"
        case "array":
            items = schema.get("prefixItems") or [schema["items"]] * 2
            return [sample(name, item, plain, nth=i) for i, item in enumerate(items)]
        case "object":
            keys = ("UY-RN", "UY-TA") if "department" in name else ("2030", "2045")
            inside = schema["additionalProperties"]
            return {key: sample("", inside, plain, nth=i) for i, key in enumerate(keys)}


def submitted(form):
    """What a browser would send if nothing were touched."""
    sections = (render_to_string("staff/section.html", {"section": s}) for s in form.outline)
    (found,) = forms_in(f"<form>{form['opened']}{''.join(sections)}</form>")
    data = QueryDict(mutable=True)
    for name, value in found.values.items():
        data.setlist(name, value if isinstance(value, list) else [value])
    return data


@pytest.mark.parametrize("language", ["es", "en"])
@pytest.mark.parametrize("inheriting", [False, True])
@pytest.mark.parametrize("model", [Settings, Future])
def test_every_setting_has_a_widget_and_survives_a_round_trip(model, inheriting, language):
    values = leaves(model)
    data = changed({}, values)
    with translation.override(language):
        groups = groups_of(URUGUAY, model=model, inheriting=inheriting)
        assert {path for group in groups for path in group.fields} == set(values)
        form = SettingsForm(groups, {}, submitted(SettingsForm(groups, {}, showing=data)))
        assert form.is_valid(), form.errors
        for path, field in form.settings.items():
            assert field.label and field.help_text and form.describe(data, path)
    assert {path: value_at(form.merged(), path) for path in values} == values
    json.dumps(form.merged())


@pytest.mark.parametrize("stored", [{}, changed({}, leaves(Settings)), {"uncertainty": {}}])
def test_an_untouched_form_changes_nothing(stored):
    groups = groups_of(URUGUAY)
    form = SettingsForm(groups, stored, submitted(SettingsForm(groups, stored)))
    assert form.is_valid()
    assert form.changes() == {}
    assert form.merged() == stored


def test_a_section_that_is_turned_on_gets_its_starting_values_written_out():
    class Extra(Section):
        weight: float = setting(1.0, *WORDS, starting=2.0)

    class Whole(Section):
        extra: Extra | None = setting(None, *WORDS)

    groups = groups_of(URUGUAY, model=Whole)
    for stored, saved in (({}, {"weight": 2}), ({"extra": {}}, {})):
        data = submitted(SettingsForm(groups, stored))
        data["extra"] = "on"
        form = SettingsForm(groups, stored, data)
        assert form.is_valid() and form.merged() == {"extra": saved}


def test_a_type_with_no_widget_is_refused_by_name():
    class Odd(Section):
        colour: complex = setting(0j, *WORDS)

    with pytest.raises(NoWidgetError, match="colour"):
        groups_of(URUGUAY, model=Odd)


@pytest.mark.parametrize(
    ("language", "typed", "number"),
    [
        ("es", "1,75", 1.75),
        ("es", "1.75", 1.75),
        ("es", "1,050", 1.05),
        ("es", "0.125", 0.125),
        ("es", " −0,5 ", -0.5),
        ("es", "-12.500,5", -12500.5),
        ("es", "1.250.000", 1_250_000),
        ("es", "12 500", 12500),
        ("en", "1.050", 1.05),
        ("en", "12,500.5", 12500.5),
    ],
)
def test_numbers_are_read_as_people_write_them(language, typed, number):
    with translation.override(language):
        assert read_number(typed) == number


@pytest.mark.parametrize(
    ("language", "typed", "said"),
    [
        ("es", "5.000", "Escriba 5000 o 5,000"),
        ("en", "5,000", "Write 5000 or 5.000"),
        ("es", "nan", "no es un número"),
        ("es", "1,2,3", "no es un número"),
        ("es", "1e400", "no es un número"),
    ],
)
def test_a_doubtful_number_is_never_guessed(language, typed, said):
    with translation.override(language), pytest.raises(ValidationError, match=said):
        read_number(typed)


def test_a_whole_number_may_be_grouped_but_has_no_decimals():
    assert read_number("10.000", whole=True) == 10_000
    with pytest.raises(ValidationError, match="entero"):
        read_number("2,5", whole=True)


@budget(deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(st.floats(-1e15, 1e15), st.sampled_from(["es", "en"]))
def test_a_number_that_is_shown_reads_back_exactly(number, language):
    with translation.override(language):
        assert read_number(spell_number(number)) == number


@pytest.mark.parametrize("path", ["school_age.cutoff", "estimates.reference_day"])
def test_a_day_of_the_year_is_a_day_and_a_named_month(path):
    with translation.override("es"):
        (field,) = [group.fields[path] for group in groups_of(URUGUAY) if path in group.fields]
        assert field.clean(["4", "5"]) == "05-04"
        assert field.describe("05-04") == "4 de mayo"
        with pytest.raises(ValidationError, match="todos los años"):
            field.clean(["29", "2"])
