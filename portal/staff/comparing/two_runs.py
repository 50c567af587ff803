"""Two runs side by side: what differs in what went in, in what came out, and why."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from operator import add
from typing import Any

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from portal.charts.bars import Bar, bar_chart
from portal.charts.lines import Line, line_chart
from portal.pages.selections.based import derived
from portal.pages.selections.marking import sign_of
from portal.staff.comparing import charts
from portal.staff.comparing.basis import MarkedSheet, along
from portal.staff.comparing.charts import ChartedRun, line_of
from portal.staff.comparing.compared_runs import ComparedRun
from portal.staff.comparing.with_published import some_years
from portal.staff.hypotheses.form import SettingsForm
from portal.staff.hypotheses.schema import groups_of
from portal.staff.inputs.summary import TextTable
from portal.staff.language import active_language, say
from portal.staff.templatetags.staff import figure, signed
from portal.staff.workbench.benches import BENCHES
from projections.catalogue.dimensions import SEX
from projections.catalogue.registry import INPUT_KINDS
from projections.decomposition import split_difference
from projections.defaults import WORDING
from projections.preview import TABLES_OF, Consequences, level_in, shared_ages
from projections.setting_paths import is_within, value_at

_SIDES = ("A", "B", "B − A", "%")
_LOOKS = (Line("", (), (), colour=1), Line("", (), (), colour=0))


@dataclass
class RunComparison:
    """Every difference is the second less the first."""

    first: ComparedRun
    second: ComparedRun
    asked_place: str
    asked_year: str

    @property
    def runs(self) -> tuple[ComparedRun, ComparedRun]:
        return self.first, self.second

    @cached_property
    def labels(self) -> list[str]:
        differ = self.first.scenario != self.second.scenario
        return [
            f"{letter}: {one.label}"
            + (f" ({say(one.settings.scenario_label(one.scenario))})" if differ else "")
            for letter, one in zip("AB", self.runs, strict=True)
        ]

    @property
    def legend(self) -> list[tuple[str, str]]:
        return [
            (label, f"key-line c{look.colour}")
            for label, look in zip(self.labels, _LOOKS, strict=True)
        ]

    @cached_property
    def places(self) -> dict[str, str]:
        """Those with a population in both."""
        tables = [one.tables.get("population") for one in self.runs]
        both = set.intersection(
            *(set(() if t is None else t.indexes["department"]) for t in tables)
        )
        return {code: name for code, name in self.second.territory.names.items() if code in both}

    @property
    def place(self) -> str:
        return self.asked_place if self.asked_place in self.places else next(iter(self.places), "")

    @cached_property
    def _figures(self) -> list[Consequences]:
        return [found for one in self.runs if (found := Consequences.of(one.tables, self.place))]

    @cached_property
    def years(self) -> list[int]:
        totals = [set(one.total.index) for one in self._figures]
        return sorted(set.intersection(*totals)) if len(totals) == 2 else []

    @property
    def year(self) -> int:
        return next((year for year in self.years if str(year) == self.asked_year), self.years[-1])

    @property
    def _since(self) -> int:
        bases = [one.settings.base_date.year for one in self.runs if one.settings.base_date]
        return min(min(bases, default=0), self.year) - 10

    def settings(self) -> TextTable:
        form = SettingsForm(groups_of(self.second.territory), {})
        both, rows = [one.hypotheses for one in self.runs], []
        for group in form.groups:
            if group.optional and len({value_at(data, group.path) is None for data in both}) > 1:
                rows.append([group.label, *(form.describe(data, group.path) for data in both)])
            off = [s for s in form.switches if any(value_at(data, s) is None for data in both)]
            for path, field in group.fields.items():
                same = form.value(both[0], path) == form.value(both[1], path)
                if not (same or path in WORDING or any(is_within(path, s) for s in off)):
                    name = f"{group.label} › {field.label}" if group.path else str(field.label)
                    words = [
                        form.describe(data, path)
                        + (f" ({_('Proposed').lower()})" if path in one.proposed else "")
                        for one, data in zip(self.runs, both, strict=True)
                    ]
                    rows.append([name, *words])
        for name, kind in INPUT_KINDS.items():
            checksums = [one.inputs.get(name) for one in self.runs]
            if checksums[0] != checksums[1]:
                words = [_("Present") if checksum else "–" for checksum in checksums]
                words[1] = _("Other figures") if all(checksums) else words[1]
                rows.append([f"{_('Inputs')} › {say(kind.label)}", *words])
        return TextTable([_("What differs"), *self.labels], rows, 3)

    def _charted(self, figures: Sequence[Consequences]) -> list[ChartedRun]:
        return [
            ChartedRun(label, own, look, run.tables, self.place)
            for label, own, look, run in zip(self.labels, figures, _LOOKS, self.runs, strict=True)
        ]

    def measures(self) -> list[dict[str, Any]]:
        cut = [
            replace(
                one,
                people=one.people.sel(year=slice(self.year)),
                births=one.births[one.births.index < self.year],
            )
            for one in self._figures
        ]
        drawn = self._charted(cut)
        return charts.measures(drawn[::-1], since=self._since, height=200, labelled=False)

    def levels(self) -> list[dict[str, str]]:
        found = []
        for bench in BENCHES.values():
            lines = [
                line_of(
                    look,
                    f"{letter}, {say(SEX.members[name])}" if name else letter,
                    series[series.index >= self._since],
                    self._based(one, bench.section, name),
                )
                for letter, one, look in zip("AB", self.runs, _LOOKS, strict=True)
                for name, series in level_in(
                    one.tables, one.settings, bench.section, self.place
                ).items()
            ]
            title, decimals = str(bench.measure), max(bench.decimals, 0)
            if chart := line_chart(
                lines[::-1],
                title=title,
                language=active_language(),
                decimals=decimals,
                height=200,
                labelled=False,
            ):
                found.append({"title": title, "chart": chart})
        return found

    def _based(self, run: ComparedRun, component: str, sex: str) -> dict[float, float]:
        filters = {"fertility": {"indicator": "tfr"}, "mortality": {"sex": sex}}.get(component, {})
        found = along(run.tables, TABLES_OF[component], "year", department=self.place, **filters)
        # Migration is drawn at the middle of each step, so the years are matched in order.
        drawn = level_in(run.tables, run.settings, component, self.place)[sex].index
        return dict(zip(drawn, (value for value in found.values() if value == value), strict=False))

    @cached_property
    def causes(self) -> pd.DataFrame | None:
        first, second = (
            one.settings.for_scenario(one.scenario).migration.timing for one in self.runs
        )
        found = split_difference(self.first.tables, self.second.tables, self.place, (first, second))
        names = (_("Base population"), *(str(bench.label) for bench in BENCHES.values()))
        return None if found is None else found.set_axis(names, axis=1)

    def why(self) -> dict[str, Any] | None:
        if (causes := self.causes) is None or self.year not in causes.index:
            return None
        title, language = _("Where the difference comes from"), active_language()
        lines = [
            Line(name, causes.index.tolist(), causes[name].tolist(), colour=i + 2)
            for i, name in enumerate(causes)
        ]
        bars = [Bar(str(name), value) for name, value in causes.loc[self.year].items()]
        return {
            "since": str(causes.index[0]),
            "total": signed(causes.loc[self.year].sum()),
            "bars": bar_chart(bars, title=title, language=language),
            "lines": line_chart(lines, title=title, language=language, from_zero=True, height=220),
        }

    def _people(self, dim: str, members: Sequence[Any], **filters: object) -> list[list[float]]:
        """Of each run, with their basis."""
        filters = {"department": self.place, **filters, dim: ",".join(map(str, members))}
        found = (along(one.tables, "population", dim, **filters) for one in self.runs)
        return [[own.get(member, np.nan) for member in members] for own in found]

    def by_year(self) -> TextTable:
        years = some_years(self.years)
        people = self._people("year", years)
        rows, names = _differences(years, *people), []
        if self.causes is not None:
            parts, names = self.causes.reindex(years).to_numpy(), list(self.causes.columns)
            for row, own, *sides in zip(rows, parts, *people, strict=True):
                row += (signed(part) + sign_of(derived(part, *sides)) for part in own)
        return MarkedSheet.of([_("Year"), *_SIDES, *names], rows)

    def by_age(self) -> TextTable:
        starts = shared_ages(*self._figures)
        ages = [*(f"{a}-{b - 1}" for a, b in pairwise(starts)), f"{starts[-1]}+"]
        names = [age.replace("-", "–") for age in ages]
        rows = _differences(names, *self._people("age", ages, year=self.year))
        return MarkedSheet.of([_("Age"), *_SIDES], rows)

    def pyramid(self) -> str:
        first, second = self._figures
        return charts.pyramid_of(
            ("B", second, self.year),
            ("A", first, self.year),
            based=self._charted(self._figures)[::-1],
        )

    def by_department(self) -> tuple[str, TextTable] | None:
        """In the year chosen, or the last before it in which both have departments."""
        codes = [code for code in self.places if code != self.second.territory.code]
        totals = [charts.totals_of(one.tables["population"]).loc[codes] for one in self.runs]
        years = (totals[0] + totals[1]).dropna(axis=1, how="all").columns
        if not len(years):
            return None
        year = max(years[years <= self.year], default=years[0])
        names = [self.places[code] for code in codes]
        rows = _differences(names, *self._people("department", codes, year=year))
        return str(year), MarkedSheet.of([_("Department"), *_SIDES], rows)


def _differences(
    names: Sequence[object], first: Sequence[float], second: Sequence[float]
) -> list[list[str]]:
    rows = []
    for name, a, b in zip(names, first, second, strict=True):
        gap, share = derived(b - a, a, b), derived(100 * (b / a - 1) if a else np.nan, a, b)
        cells = (figure(a), figure(b), signed(gap), signed(share, 2))
        signs = map(sign_of, (a, b, gap, share))
        rows.append([str(name), *map(add, cells, signs)])
    return rows
