"""A revision's settings, as `revision.toml` holds them."""

import datetime
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError
from pydantic.fields import FieldInfo

from projections.catalogue.areas import Areas
from projections.catalogue.estimates import Estimates
from projections.catalogue.lost_births import LostBirths
from projections.catalogue.projection_settings import Fertility, Migration, Mortality, Year
from projections.catalogue.registers import Registers
from projections.catalogue.school_age import SchoolAge
from projections.catalogue.specs import Section, section_of, setting, traits_of
from projections.catalogue.uncertainty import Uncertainty
from projections.setting_errors import SettingsError, explain
from projections.text import Text, same

MAIN = "main"
ScenarioName = Annotated[str, Field(pattern=r"^[a-z0-9][a-z0-9_-]{0,39}$")]

_OFF = Text("Computed only when this section is present.")
_IN_ENGLISH = Text("Shown on the English pages, if given.")


class Settings(Section):
    title: str = setting(
        "", Text("Title"), Text("The revision's public name."), max_length=200, of="wording"
    )
    title_en: str = setting("", Text("Title in English"), _IN_ENGLISH, max_length=200, of="wording")
    description: str = setting(
        "",
        Text("Description"),
        Text("What the public should know: sources and assumptions."),
        of="wording",
    )
    description_en: str = setting("", Text("Description in English"), _IN_ENGLISH, of="wording")
    example: bool = setting(
        False,
        Text("Example"),
        Text("Marks every page and download as an example, not official figures."),
        of="wording",
    )
    imported: bool = setting(
        False,
        Text("Finished figures"),
        Text(
            "Publishes the population as it is given, with no projection. Years up to the base "
            "date are estimates."
        ),
        of="revision",
    )
    base_date: datetime.date | None = setting(
        None,
        Text("Base date"),
        Text("The date of the starting population. Without one there is no projection."),
    )
    horizon: Year | None = setting(
        None,
        Text("Horizon"),
        Text("The last year to project."),
    )
    department_horizon: Year | None = setting(
        None,
        Text("Horizon of the departments"),
        Text("Their last year, if earlier than the country's."),
        of="departments",
    )
    step: Literal[1, 5] = setting(
        1,
        Text("Step"),
        Text("The width in years of each step and each age group."),
        of="projection",
    )
    open_age: int = setting(
        100,
        Text("Open age group"),
        Text("Where the last age group starts."),
        ge=60,
        le=120,
    )
    consistency: Literal["scale", "sum", "remainder"] = setting(
        "scale",
        Text("Consistency"),
        Text("How the departments are made to add up to the country."),
        choices={
            "scale": Text("Scale the departments to the country"),
            "sum": Text("The country is their sum"),
            "remainder": Text("One department is the remainder"),
        },
        of="departments",
    )
    remainder_department: str | None = setting(
        None,
        Text("Department taken as the remainder"),
        Text("It takes what the others leave of the country. By default, the most populous."),
        of="departments",
        only_with=("consistency", "remainder"),
    )
    country_code: str = setting(
        "UY",
        Text("Country code"),
        Text("Stands for the whole country in tables."),
        pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]{0,19}$",
        of="revision",
    )
    country_name: str = setting(
        "Uruguay",
        Text("Country name"),
        Text(
            "As pages show it. Left out, it is Uruguay for Uruguay's departments, and Total for "
            "any others."
        ),
        min_length=1,
        max_length=100,
        of="revision",
    )
    scenarios: tuple[ScenarioName, ...] = setting(
        (),
        Text("Scenarios"),
        Text("Their short names. The first is the main one."),
        max_length=30,
        of="revision",
    )
    scenario: dict[ScenarioName, dict[str, Any]] = setting(
        {},
        Text("What each scenario changes"),
        Text("By scenario: its `title` and `title_en`, and the hypotheses in which it differs."),
        of="revision",
    )
    fertility: Fertility = setting(
        Fertility(),
        Text("Fertility"),
        Text("Its level and age pattern."),
        of="projection",
        by_scenario=True,
    )
    mortality: Mortality = setting(
        Mortality(),
        Text("Mortality"),
        Text("Its level and age pattern."),
        of="projection",
        by_scenario=True,
    )
    migration: Migration = setting(
        Migration(),
        Text("Migration"),
        Text("Internal and international."),
        of="projection",
        by_scenario=True,
    )
    registers: Registers = setting(
        Registers(),
        Text("Registers of births and deaths"),
        Text("What they miss, for every analysis."),
    )
    estimates: Estimates | None = setting(None, Text("Estimates from censuses"), _OFF)
    uncertainty: Uncertainty | None = setting(None, Text("Probabilistic projection"), _OFF)
    areas: Areas | None = setting(None, Text("Population by area"), _OFF)
    school_age: SchoolAge | None = setting(
        None, Text("School-age population"), _OFF, by_scenario=True
    )
    lost_births: LostBirths | None = setting(None, Text("Births lost to migration"), _OFF)

    @property
    def country(self) -> tuple[str, str]:
        """Its code, and its name if one was set: otherwise that depends on the territories."""
        is_set = "country_name" in self.model_fields_set
        return self.country_code, self.country_name if is_set else ""

    @property
    def scenario_names(self) -> tuple[str, ...]:
        """Every scenario, the main one first."""
        return tuple(dict.fromkeys((*(self.scenarios or (MAIN,)), *self.scenario)))

    def scenario_label(self, name: str) -> Text:
        own = self.scenario.get(name, {})
        plain = Text("Main") if name == MAIN else same(name)
        return Text(
            str(own.get("title_en") or own.get("title") or plain.en),
            str(own.get("title") or plain.es),
        )

    def for_scenario(self, name: str) -> "Settings":
        """These settings with a scenario's changes laid over them."""
        changes = {k: v for k, v in self.scenario.get(name, {}).items() if k not in _SCENARIO_WORDS}
        merged = self.as_data()
        for section, values in changes.items():
            if section not in SCENARIO_SECTIONS or not isinstance(values, dict):
                problem = _NOT_A_HYPOTHESIS.format(sections=", ".join(SCENARIO_SECTIONS))
                raise SettingsError([(f"scenario.{name}.{section}", problem)])
            paths = TRAITS.keys() & {f"{section}.{key}" for key in values}
            replaced = {old for path in paths for old in TRAITS[path].replaces}
            shared = {k: v for k, v in (merged.get(section) or {}).items() if k not in replaced}
            merged[section] = shared | values
        return _validated(merged, prefix=f"scenario.{name}.")

    def as_data(self) -> dict[str, Any]:
        """What was set, as plain JSON values that `read_settings` takes back."""
        return self.model_dump(mode="json", exclude_unset=True, exclude_none=True)


def fields_of(model: type[Section], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    for name, info in model.model_fields.items():
        yield prefix + name, info
        if section := section_of(info):
            yield from fields_of(section, f"{prefix}{name}.")


FIELDS = dict(fields_of(Settings))
"""Every section and setting, by its dotted path."""
TRAITS = {path: traits_of(info) for path, info in FIELDS.items()}
SCENARIO_SECTIONS = tuple(path for path, traits in TRAITS.items() if traits.by_scenario)
_SCENARIO_WORDS = ("title", "title_en")
_NOT_A_HYPOTHESIS = Text("a scenario can change only these sections: {sections}")


def _validated(data: Mapping[str, Any], prefix: str = "") -> Settings:
    try:
        return Settings.model_validate(data)
    except ValidationError as error:
        raise SettingsError([(prefix + path, text) for path, text in explain(error)]) from None


def read_settings(data: Mapping[str, Any]) -> Settings:
    """Check settings and every scenario's changes; SettingsError lists all that is wrong."""
    settings = _validated(data)
    for name in settings.scenario:
        settings.for_scenario(name)
    return settings
