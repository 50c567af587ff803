"""The population pyramid, with another year's outline laid over it."""

from collections.abc import Sequence
from dataclasses import dataclass

from portal.charts import readouts, svg
from portal.charts.numbers import number, tick_labels
from portal.charts.scales import value_scale
from projections.catalogue.dimensions import SEX

_TOP = 24


@dataclass(frozen=True)
class Profile:
    """One year's men and women, from the youngest group to the oldest."""

    label: str
    men: Sequence[float]
    women: Sequence[float]
    basis: str = ""
    """In words."""

    @property
    def key(self) -> str:
        return f"{self.label} ({self.basis})" if self.basis else self.label


def pyramid(
    ages: Sequence[str],
    shown: Profile,
    overlaid: Profile | None = None,
    *,
    title: str,
    language: str,
    widest: float = 0,
    height: int = 336,
) -> str:
    """`widest` holds the axis still while the year changes."""
    profiles = [shown, overlaid] if overlaid else [shown]
    largest = max(widest, *(max(*p.men, *p.women) for p in profiles))
    scale = value_scale(0, largest, most=4 if height > 250 else 3, resolution=1)
    row, bottom = height / len(ages), _TOP + height
    men, women = (SEX.members[sex].get(language) for sex in ("male", "female"))

    def reach(count: float) -> float:
        return scale.share(count) / 2

    parts = [svg.text(men, "50%", 14, "end strong men", -10)]
    parts.append(svg.text(women, "50%", 14, "strong women", 10))
    labels = tick_labels(scale.ticks, language)
    for i, (tick, label) in enumerate(zip(scale.ticks, labels, strict=True)):
        kind = "middle wide-only" if len(labels) > 3 and i % 2 else "middle"
        for share in sorted({0.5 - reach(tick), 0.5 + reach(tick)}):
            parts.append(svg.down(share, _TOP, bottom))
            parts.append(svg.text(label, svg.percent(share), bottom + 18, kind))
    spots = []
    every = 1 + int(14 // row)
    for i, age in enumerate(ages):
        top = bottom - (i + 1) * row
        parts.append(svg.box(0.5 - reach(shown.men[i]), 0.5, top, row * 0.9, "bar men"))
        parts.append(svg.box(0.5, 0.5 + reach(shown.women[i]), top, row * 0.9, "bar women"))
        if i % every == 0:
            parts.append(svg.text(age, 0, top + row / 2 + 4, "end", -8))
        rows = [
            (f"{name}, {p.label}", number(counts[i], 0, language), kind)
            for p in profiles
            for name, counts, kind in ((men, p.men, "men"), (women, p.women, "women"))
        ]
        above = top - readouts.height(len(rows)) - 4
        area = svg.box(0, 1, top, row, "row")
        spots.append(readouts.Spot(area, age, rows, 0.5, above if above > 0 else top + row + 4))
    parts.append(svg.down(0.5, _TOP, bottom, "spine") + svg.across(bottom, "axis"))
    keys = [(shown.key, "key-pyramid")]
    if overlaid:
        sides = ([0.5 - reach(n) for n in overlaid.men], [0.5 + reach(n) for n in overlaid.women])
        parts.append(svg.stretched("".join(_outline(s, bottom, row) for s in sides), bottom))
        keys.append((overlaid.key, "key-outline"))
    return svg.frame(
        "".join(parts),
        readouts.readouts(spots, tab_stop=0),
        title=title,
        height=bottom + 24,
        left=max(map(svg.text_width, ages)) + 8,
        right=24,
        above=svg.legend(keys) if overlaid or shown.basis else "",
    )


def _outline(shares: Sequence[float], bottom: float, row: float) -> str:
    steps = "".join(f"H{share * svg.STRETCH:.1f}v{-row:.2f}" for share in shares)
    return f'<path class="outline" d="M{shares[0] * svg.STRETCH:.1f} {bottom}{steps}"/>'
