"""A revision's settings, as `revision.toml` holds them."""

import datetime
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError

from projections.catalogue.areas import Areas
from projections.catalogue.estimates import Estimates
from projections.catalogue.lost_births import LostBirths
from projections.catalogue.projection_settings import Fertility, Migration, Mortality, Year
from projections.catalogue.school_age import SchoolAge
from projections.catalogue.specs import Section, setting
from projections.catalogue.uncertainty import Uncertainty
from projections.setting_errors import SettingsError, explain
from projections.text import Text

MAIN = "main"
ScenarioName = Annotated[str, Field(pattern=r"^[a-z0-9][a-z0-9_-]{0,39}$")]

_OFF = Text(
    "Computed only when this section is present.", "Solo se calcula si esta sección está presente."
)
_IN_ENGLISH = Text(
    "Shown on the English pages, if given.", "Se muestra en las páginas en inglés, si se indica."
)


class Settings(Section):
    title: str = setting(
        "",
        Text("Title", "Título"),
        Text("The revision's public name.", "El nombre público de la revisión."),
        max_length=200,
    )
    title_en: str = setting(
        "", Text("Title in English", "Título en inglés"), _IN_ENGLISH, max_length=200
    )
    description: str = setting(
        "",
        Text("Description", "Descripción"),
        Text(
            "What the public should know: sources and assumptions.",
            "Lo que el público debe saber: fuentes y supuestos.",
        ),
    )
    description_en: str = setting(
        "", Text("Description in English", "Descripción en inglés"), _IN_ENGLISH
    )
    example: bool = setting(
        False,
        Text("Example", "Ejemplo"),
        Text(
            "Marks every page and download as an example, not official figures.",
            "Marca cada página y descarga como ejemplo, no como cifra oficial.",
        ),
    )
    imported: bool = setting(
        False,
        Text("Finished figures", "Cifras ya elaboradas"),
        Text(
            "Publishes the population as it is given, with no projection. Years up to the base "
            "date are estimates.",
            "Publica la población tal como viene, sin proyectar. Los años hasta la fecha base son "
            "estimaciones.",
        ),
    )
    base_date: datetime.date | None = setting(
        None,
        Text("Base date", "Fecha base"),
        Text(
            "The date of the starting population. Without one there is no projection.",
            "La fecha de la población de partida. Sin ella no hay proyección.",
        ),
    )
    horizon: Year | None = setting(
        None,
        Text("Horizon", "Horizonte"),
        Text("The last year to project.", "El último año que se proyecta."),
    )
    department_horizon: Year | None = setting(
        None,
        Text("Horizon of the departments", "Horizonte de los departamentos"),
        Text(
            "Their last year, if earlier than the country's.",
            "Su último año, si es anterior al del país.",
        ),
    )
    step: Literal[1, 5] = setting(
        1,
        Text("Step", "Paso"),
        Text(
            "The width in years of each step and each age group.",
            "Amplitud en años de cada paso y de cada grupo de edad.",
        ),
    )
    open_age: int = setting(
        100,
        Text("Open age group", "Grupo de edad abierto"),
        Text("Where the last age group starts.", "Dónde empieza el último grupo de edad."),
        ge=60,
        le=120,
    )
    consistency: Literal["scale", "sum", "remainder"] = setting(
        "scale",
        Text("Consistency", "Consistencia"),
        Text(
            "How the departments are made to add up to the country.",
            "Cómo se logra que los departamentos sumen el país.",
        ),
        choices={
            "scale": Text(
                "Scale the departments to the country", "Ajustar los departamentos al país"
            ),
            "sum": Text("The country is their sum", "El país es su suma"),
            "remainder": Text("One department is the remainder", "Un departamento es el resto"),
        },
    )
    remainder_department: str | None = setting(
        None,
        Text("Department taken as the remainder", "Departamento que se toma como resto"),
        Text(
            "It takes what the others leave of the country. By default, the most populous.",
            "Recibe lo que los demás dejan del total del país. Por omisión, el más poblado.",
        ),
    )
    country_code: str = setting(
        "UY",
        Text("Country code", "Código del país"),
        Text("Stands for the whole country in tables.", "Representa a todo el país en las tablas."),
        pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]{0,19}$",
    )
    country_name: str = setting(
        "Uruguay",
        Text("Country name", "Nombre del país"),
        Text("As pages show it.", "Tal como lo muestran las páginas."),
        min_length=1,
        max_length=100,
    )
    scenarios: tuple[ScenarioName, ...] = setting(
        (),
        Text("Scenarios", "Escenarios"),
        Text(
            "Their short names. The first is the main one.",
            "Sus nombres cortos. El primero es el principal.",
        ),
        max_length=30,
    )
    scenario: dict[ScenarioName, dict[str, Any]] = setting(
        {},
        Text("What each scenario changes", "Qué cambia cada escenario"),
        Text(
            "By scenario: its `title` and `title_en`, and the hypotheses in which it differs.",
            "Por escenario: su `title` y `title_en`, y las hipótesis en que difiere.",
        ),
    )
    fertility: Fertility = setting(
        Fertility(),
        Text("Fertility", "Fecundidad"),
        Text("Its level and age pattern.", "Su nivel y su patrón por edad."),
    )
    mortality: Mortality = setting(
        Mortality(),
        Text("Mortality", "Mortalidad"),
        Text("Its level and age pattern.", "Su nivel y su patrón por edad."),
    )
    migration: Migration = setting(
        Migration(),
        Text("Migration", "Migración"),
        Text("Internal and international.", "Interna e internacional."),
    )
    estimates: Estimates | None = setting(
        None, Text("Estimates from censuses", "Estimaciones a partir de censos"), _OFF
    )
    uncertainty: Uncertainty | None = setting(
        None, Text("Probabilistic projection", "Proyección probabilística"), _OFF
    )
    areas: Areas | None = setting(None, Text("Population by area", "Población por área"), _OFF)
    school_age: SchoolAge | None = setting(
        None, Text("School-age population", "Población en edad escolar"), _OFF
    )
    lost_births: LostBirths | None = setting(
        None, Text("Births lost to migration", "Nacimientos perdidos por migración"), _OFF
    )

    @property
    def scenario_names(self) -> tuple[str, ...]:
        """Every scenario, the main one first."""
        return tuple(dict.fromkeys((*(self.scenarios or (MAIN,)), *self.scenario)))

    def scenario_label(self, name: str) -> Text:
        own = self.scenario.get(name, {})
        spanish = str(own.get("title") or ("Principal" if name == MAIN else name))
        return Text(
            str(own.get("title_en") or own.get("title") or ("Main" if name == MAIN else name)),
            spanish,
        )

    def for_scenario(self, name: str) -> "Settings":
        """These settings with a scenario's changes laid over them."""
        changes = {k: v for k, v in self.scenario.get(name, {}).items() if k not in _SCENARIO_WORDS}
        merged = self.as_data()
        for section, values in changes.items():
            if section not in SCENARIO_SECTIONS or not isinstance(values, dict):
                problem = _NOT_A_HYPOTHESIS.format(sections=", ".join(SCENARIO_SECTIONS))
                raise SettingsError([(f"scenario.{name}.{section}", problem)])
            replaced = {old for new in values for old in _REPLACES.get(new, ())}
            kept = {k: v for k, v in (merged.get(section) or {}).items() if k not in replaced}
            merged[section] = kept | values
        return _validated(merged, prefix=f"scenario.{name}.")

    def as_data(self) -> dict[str, Any]:
        """What was set, as plain JSON values that `read_settings` takes back."""
        return self.model_dump(mode="json", exclude_unset=True, exclude_none=True)


SCENARIO_SECTIONS = ("fertility", "mortality", "migration", "school_age")
_SCENARIO_WORDS = ("title", "title_en")
# A scenario that picks one way of setting a level drops the revision's other way.
_REPLACES = {
    "method": ("tfr_path", "e0_path"),
    "tfr_floor": ("tfr_path", "method"),
    "e0_floor": ("e0_target", "e0_path", "method"),
    "e0_target": ("e0_floor", "e0_path", "method"),
    "net_total": ("net_path",),
}
_NOT_A_HYPOTHESIS = Text(
    "a scenario can change only these sections: {sections}",
    "un escenario solo puede cambiar estas secciones: {sections}",
)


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
