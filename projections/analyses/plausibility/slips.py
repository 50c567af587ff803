"""Single figures that were likely mistyped or turned upside down."""

import numpy as np

from projections.ages import age_group
from projections.analyses.plausibility.evidence import CHANCE, Evidence
from projections.catalogue.dimensions import SEX
from projections.naming import input_name, setting_name
from projections.text import Text

BOYS_PER_GIRL = (1.0, 1.2)
_LEAP = 4.0
"""From the ages on both sides. Adults' rates rise by less than twice in five years."""


def sex_ratio_at_birth(evidence: Evidence) -> None:
    """A given series is judged by its mean, since a small place's years stray by chance."""
    ratios = []
    if typed := evidence.given("fertility.sex_ratio_at_birth"):
        value = evidence.settings.fertility.sex_ratio_at_birth
        ratios.append((typed[0], setting_name(typed[0]), value))
    if (kind := "sex_ratio_at_birth") in evidence.inputs:
        ratios.append((kind, input_name(kind), float(evidence.inputs.frame(kind)["value"].mean())))
    for cause, name, ratio in ratios:
        if not BOYS_PER_GIRL[0] <= ratio <= BOYS_PER_GIRL[1]:
            evidence.warn(
                Text(
                    "{name} is {ratio:.2f}, where about 1.05 boys are born for each girl. Check "
                    "that it is not girls for each boy."
                ),
                about=[cause],
                name=name,
                ratio=ratio,
            )


def rates_against_neighbours(evidence: Evidence) -> None:
    """The country's, at adult ages, where it has people enough for chance not to explain it."""
    people = evidence.people.get(evidence.country)
    for kind in ("mortality_rates", "death_probabilities"):
        if kind not in evidence.inputs or people is None:
            continue
        rates = evidence.inputs.array(kind)
        if evidence.country not in rates["department"]:
            continue
        rates = rates.sel(department=evidence.country).transpose("year", "sex", "age")
        groups = [age_group(str(label)) for label in rates["age"].values]
        adult = [at for at, g in enumerate(groups) if g.first >= 20 and g.stop and g.stop <= 90]
        if len(adult) < 3:
            continue
        values = rates.values[..., adult]
        sides, cell = np.stack([values[..., :-2], values[..., 2:]]), values[..., 1:-1]
        nearest = np.clip(cell, sides.min(axis=0), sides.max(axis=0))
        # A low guess at those of one sex in a group: a probability already covers its width.
        widths = np.diff([groups[at].first for at in adult[1:]])
        exposed = people.min() / 400 * (widths if kind == "mortality_rates" else 1)
        found, expected = cell * exposed, nearest * exposed
        factor = np.abs(np.log((found + 0.5) / (expected + 0.5)))
        factor = np.where(np.abs(found - expected) > CHANCE * np.sqrt(expected + 1), factor, 0)
        if factor.max() > np.log(_LEAP):
            year, sex, age = np.unravel_index(factor.argmax(), factor.shape)
            evidence.warn(
                Text(
                    "{name} has {rate:.3g} at age {age} ({sex}, {year}), between {before:.3g} and "
                    "{after:.3g} at the ages beside it. Look for a mistyped figure."
                ),
                about=[kind],
                name=input_name(kind),
                rate=float(cell[year, sex, age]),
                age=str(groups[adult[age + 1]]),
                sex=SEX.members[str(rates["sex"].values[sex])],
                year=int(rates["year"].values[year]),
                before=float(sides[0, year, sex, age]),
                after=float(sides[1, year, sex, age]),
            )


CHECKS = (sex_ratio_at_birth, rates_against_neighbours)
