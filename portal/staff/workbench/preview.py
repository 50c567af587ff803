"""What the workbench shows of some settings: the hypothesis among others, and its consequences."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from django.core import signing
from django.utils.translation import gettext as _

from portal.charts.lines import Handle, Line, line_chart
from portal.revisions.models import Version
from portal.revisions.published import releases
from portal.revisions.published.releases import Release
from portal.revisions.running import previews
from portal.staff.comparing import charts, with_published
from portal.staff.comparing.charts import ChartedRun, line_of, tables_of
from portal.staff.language import active_language, say
from portal.staff.workbench.benches import Bench
from projections.catalogue.dimensions import SEX
from projections.methods.outlook import turning_years
from projections.preview import TABLES_OF, Consequences, Level, level_in
from projections.settings import Settings, read_settings
from projections.territory import Territory

Levels = Mapping[str, Mapping[str, pd.Series]]
_SALT = "portal.staff.workbench.others"
_OF_SCENARIOS = (2, 3, 4, 5, 7)
_PUBLISHED = Line("", (), (), "dashed", colour=6, thin=True)
_LAST_RUN = Line("", (), (), colour=1, thin=True)
_HEADROOM = 0.12


@dataclass
class BenchPreview:
    """Its properties raise `Obstacles` if those settings cannot be computed."""

    version: Version
    bench: Bench
    data: Mapping[str, Any]
    scenario: str
    asked_place: str
    territory: Territory

    def _ask(self, task: str, *arguments: object) -> Any:
        return previews.ask(task, self.version, self.scenario, *arguments, settings=self.data)

    @cached_property
    def settings(self) -> Settings:
        return read_settings(self.data)

    @cached_property
    def level(self) -> Level:
        return self._ask("level", self.bench.section, self.asked_place)

    @property
    def place(self) -> str:
        return self.asked_place if self.asked_place in self.level.places else self.territory.code

    @property
    def base_year(self) -> int:
        assert self.settings.base_date is not None
        return self.settings.base_date.year

    @cached_property
    def published(self) -> Release | None:
        """The version that this one corrects, or else the latest revision of the same places."""
        found = with_published.candidates(self.version)
        return next((r for r in found if with_published.has_population_of(r, self.territory)), None)

    def others(self) -> Levels:
        """The other scenarios' levels, where they differ."""
        if len(self.settings.scenario_names) == 1:
            return {}
        return self._ask("other_levels", self.bench.section, self.place)

    def sketch(self) -> dict[str, Any]:
        """The country's present level, as the points of a path."""
        level = (
            self.level
            if self.place == self.territory.code
            else self._ask("level", self.bench.section, "")
        )
        years = turning_years(self.base_year, self.settings.horizon or self.base_year)
        if self.bench.section == "migration":
            years = np.array([self.base_year, *years[1:]])
        shift = self._shift(level)
        paths = {
            name: {
                str(year): round(
                    float(np.interp(year, one.index, one)) - shift(year), self.bench.decimals
                )
                for year in years
            }
            for name, one in level.series.items()
            if len(one)
        }
        return paths.get("", paths)

    def _shift(self, level: Level) -> Any:
        """By year, how far the line is drawn from the points of its path."""
        return lambda year: (
            float(np.interp(year, level.shift.index, level.shift)) if len(level.shift) else 0
        )

    def chart(
        self,
        points: Mapping[str, Mapping[str, float]],
        others: Levels,
        span: tuple[float, float] | None,
    ) -> dict[str, Any]:
        level, bench = self.level, self.bench
        keyed = list(self._lines(others))
        lines = [line for _key, line in keyed if line.x]
        shift, national = self._shift(level), self.place == self.territory.code
        handles = [
            Handle(f"{i}:{shift(int(year)):g}", int(year), value + shift(int(year)), i)
            for i, name in enumerate(level.series)
            for year, value in points.get(name, {}).items()
            if level.known_until < int(year) <= (self.settings.horizon or 0)
        ]
        can_drag = bool(points) and national
        values = [y for line in lines for y in line.y] + [one.y for one in handles if can_drag]
        margin = max(_HEADROOM * (max(values) - min(values)), 20 * 10.0**-bench.decimals)
        if bench.section == "migration" and not any(values):
            margin = max(margin, 0.002 * level.people)
        stepped = {
            x: f"{math.floor(x)}–{math.floor(x) + 1}" for line in lines for x in line.x if x % 1
        }
        markup = line_chart(
            lines,
            title=str(bench.measure),
            language=active_language(),
            decimals=max(bench.decimals, 0),
            x_names=stepped,
            height=255,
            handles=handles if can_drag else None,
            y_span=span or (min(values) - margin, max(values) + margin),
            labelled=False,
        )
        legend = {
            key: f"key-{line.style} c{line.colour}" for key, line in reversed(keyed) if line.x
        }
        beyond = level.known_until > self.base_year
        return {
            "markup": markup,
            "legend": [
                (key, legend[key])
                for key in dict.fromkeys(key for key, _line in keyed)
                if key in legend
            ],
            "place": self.territory.names[self.place],
            "can_drag": can_drag,
            "given_until": str(level.known_until) if beyond else "",
            "all_given": level.known_until >= (self.settings.horizon or 0) - self.settings.step,
            "rules": [
                n.text
                for n in level.notes
                if set(n.about) & set(level.proposed) and n.about[0].startswith(bench.section)
            ],
            "others": pack(others, self.place),
        }

    def _lines(self, others: Levels) -> Iterator[tuple[str, Line]]:
        """Each with its words in the legend, the most important first."""
        first, last = self.base_year - charts.YEARS_BACK, self.settings.horizon

        def drawn(look: Line, label: str, name: str, series: pd.Series) -> tuple[str, Line]:
            full = f"{label}, {say(SEX.members[name]).lower()}" if name else label
            return label, line_of(
                look, full, series[(series.index >= first) & (series.index <= last)]
            )

        for i, (name, series) in enumerate(self.level.series.items()):
            seen = self.level.observed[name]
            ahead = series[series.index >= seen.index[-1]] if len(seen) else series
            label = say(SEX.members[name]) if name else _("Hypothesis")
            yield drawn(Line("", (), (), colour=i), label, "", ahead)
        for i, (name, seen) in enumerate(self.level.observed.items()):
            yield drawn(Line("", (), (), "points", colour=i), _("Past years"), name, seen)
        for i, (scenario, levels) in enumerate(others.items()):
            look = Line("", (), (), colour=_OF_SCENARIOS[i % len(_OF_SCENARIOS)], thin=True)
            for name, series in levels.items():
                label = say(self.settings.scenario_label(scenario))
                yield drawn(look, label, name, series[series.index >= self.base_year])
        if release := self.published:
            tables = tables_of(release, "", TABLES_OF[self.bench.section])
            for name, series in level_in(
                tables, release.settings, self.bench.section, self.place
            ).items():
                yield drawn(_PUBLISHED, say(release.title), name, series)

    def consequences(self) -> dict[str, Any]:
        own = self._ask("consequences", self.place)
        last_run = None
        with suppress(releases.NoSuchRelease):
            last_run = releases.preview(self.version)
        drawn = [ChartedRun(_("Preview"), own, Line("", (), (), colour=0))]
        if last_run and not last_run.withdrawn_at and self.scenario in last_run.scenarios:
            drawn += self._beside(_("Last run"), last_run, self.scenario, _LAST_RUN)
        if self.published:
            drawn += self._beside(say(self.published.title), self.published, "", _PUBLISHED)
        year = int(own.total.index[-1])
        return {
            "measures": charts.measures(
                drawn, since=self.base_year - 10, height=135, labelled=False
            ),
            "against": drawn[1].label if drawn[1:] else "",
            "legend": [(one.label, f"key-{one.line.style} c{one.line.colour}") for one in drawn],
            "year": str(year),
            "pyramid": charts.pyramid_of(
                (str(year), own, year), (str(self.base_year), own, self.base_year), height=208
            ),
            "warnings": [note for note in own.notes if note.level == "warning"],
        }

    def _beside(self, label: str, release: Release, scenario: str, look: Line) -> list[ChartedRun]:
        figures = Consequences.of(tables_of(release, scenario, "population", "births"), self.place)
        return [ChartedRun(label, figures, look)] if figures else []


def pack(others: Levels, place: str) -> str:
    """The page hands these back, so that a change redraws its own line without waiting for them."""
    plain = {
        scenario: {
            name: [one.index.tolist(), one.round(3).tolist()] for name, one in levels.items()
        }
        for scenario, levels in others.items()
    }
    return signing.dumps({place: plain}, salt=_SALT, compress=True)


def unpack(packed: str, place: str) -> Levels:
    try:
        plain = signing.loads(packed, salt=_SALT).get(place, {})
    except signing.BadSignature:
        return {}
    return {
        scenario: {name: pd.Series(values, years) for name, (years, values) in levels.items()}
        for scenario, levels in plain.items()
    }
