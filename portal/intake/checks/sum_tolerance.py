"""Compare a total with the sum of its parts, allowing for rounding."""

import math
from functools import cached_property

from portal.intake import causes
from portal.intake.checks.records import Figures
from portal.intake.findings import Findings
from portal.intake.layout.labelled_cells import Key
from projections.text import Text

DISAGREEING = {
    "parts": Text("The parts: pass over those totals"),
    "error": Text("Neither: the file has a mistake"),
}
_NOISE = 1e-8
"""Relative: what floating point and ten printed digits can lose."""


class Sums:
    def __init__(self, figures: Figures, findings: Findings) -> None:
        self.figures, self.findings = figures, findings
        self.agreed = 0
        self.rounded: list[float] = []
        self.overruled: dict[Key, float] = {}
        """Totals that the user said to pass over, with how far each is from its parts."""

    @cached_property
    def last_digit(self) -> float:
        """The unit to which the file's figures are rounded."""
        values = [value for value in self.figures.values.values() if math.isfinite(value)]
        places = (n for n in range(7) if all(value == round(value, n) for value in values))
        return 10.0 ** -next(places, 7)

    def gap(self, total: Key, parts: list[Key]) -> float:
        """The total less its parts, or 0 if they agree or either was wrong."""
        values = self.figures.values
        gap = values[total] - self.figures.total(parts)
        return gap if abs(gap) > _NOISE * sum(abs(values[key]) for key in parts) else 0.0

    def is_rounding(self, gap: float, parts: int) -> bool:
        """Within the worst case of rounding, and within five standard deviations of it."""
        units = min((parts + 1) / 2, 1.5 * math.sqrt(parts) + 0.5)
        return abs(gap) <= self.last_digit * units * (1 + 1e-6)

    def agree(self, total: Key, parts: list[Key]) -> bool:
        gap = self.gap(total, parts)
        if gap and not self.is_rounding(gap, len(parts)):
            return False
        self.agreed += 1
        self.rounded += [abs(gap)] if gap else []
        return True

    def check(self, total: Key, parts: list[Key], over: tuple[str, ...]) -> None:
        """Report a total that its parts do not add up to."""
        if self.agree(total, parts) or self.figures.is_excused(total, *over):
            return
        question = Text("Some totals are not the sum of their parts. Which should be believed?")
        if self.findings.ask("sums", question, DISAGREEING) == "parts":
            self.overruled[total] = self.gap(total, parts)
            return
        hint = Text(
            " If the country's figures were prepared separately, label them “{code}”."
        ).format(code=self.figures.vocabulary.territory.code)
        self.findings.problem(
            self.figures.place(total),
            Text(
                "The total for {row} is {total:,.10g}, but its {count} parts add up to "
                "{parts:,.10g}.{hint}"
            ),
            causes.SUMS,
            row=self.figures.described(total),
            total=self.figures.values[total],
            count=len(parts),
            parts=self.figures.total(parts),
            hint=hint if over == ("department",) else "",
        )

    def report(self) -> None:
        if self.overruled:
            self.findings.warn(
                Text(
                    "Totals that are not the sum of their parts, by up to {most:,.10g}: {count}. "
                    "The parts were kept, as asked."
                ),
                most=max(map(abs, self.overruled.values())),
                count=len(self.overruled),
            )
        if self.agreed:
            self.findings.note(
                Text("Totals that agree with their parts and were not counted again: {count}."),
                count=self.agreed,
            )
        if self.rounded:
            self.findings.warn(
                Text(
                    "Totals that differ from their parts by up to {most:,.3g}, which rounding can "
                    "explain: {count}. The parts were kept."
                ),
                most=max(self.rounded),
                count=len(self.rounded),
            )
