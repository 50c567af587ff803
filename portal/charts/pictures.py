"""A chart as a file that stands alone: SVG or PNG, with its title, source and any warning."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path

import resvg_py

from portal.charts.flatten import INK, QUIET, flatten, label
from portal.printable import printable

FONTS = Path(__file__).with_name("fonts")
SANS = "Source Sans 3"
CARD = (1200, 630)
"""The size in pixels that social networks ask of a link's preview."""
_WIDTH = 800
_MARGIN = 24
_TALLEST_CARD = 760
_LETTER = 0.52
"""A letter's width over its size, enough for the wider fonts that may stand in for ours."""
_WARNING = "#9c1c1c"


@dataclass(frozen=True)
class Picture:
    panels: Sequence[tuple[str, str]]
    """Each a heading, which may be empty, and a chart's markup."""
    title: str = ""
    subtitle: str = ""
    warning: str = ""
    notes: Sequence[str] = ()

    def svg(self, width: int = _WIDTH, margin: int = _MARGIN) -> str:
        shapes, height = self._drawn(width, margin)
        return self._file(shapes, width, height)

    def card(self) -> str:
        """Widened until it has a preview's shape. Too tall a chart gives way to the words."""
        width, ratio = _WIDTH, CARD[0] / CARD[1]
        brief = Picture(self.panels[:1], self.title, self.subtitle, self.warning, self.notes[-1:])
        if brief._drawn(width, _MARGIN)[1] > _TALLEST_CARD:
            brief = Picture((), self.title, self.subtitle, self.warning, brief.notes)
        width = round(max(brief._drawn(width, _MARGIN)[1] * ratio, 560))
        return self._file(brief._drawn(width, _MARGIN)[0], width, width / ratio)

    def _drawn(self, width: int, margin: int) -> tuple[str, float]:
        parts, top, inner = [], float(margin), width - 2 * margin

        def write(words: str, size: int, looks: str, after: int) -> None:
            nonlocal top
            lines = textwrap.wrap(
                printable(words), int(inner / size / _LETTER), max_lines=6, placeholder="…"
            )
            for line in lines:
                parts.append(label(line, margin, top + size, f'font-size="{size}" {looks}'))
                top += size * 1.3
            top += after if lines else 0

        write(self.title, 21, f'font-weight="600" fill="{INK}"', 2)
        write(self.subtitle, 15, "", 2)
        write(self.warning, 15, f'font-weight="600" fill="{_WARNING}"', 2)
        top += 10 if parts else 0
        for heading, markup in self.panels:
            if markup:
                write(heading, 14, f'font-weight="600" fill="{INK}"', 4)
                shapes, height = flatten(markup, inner)
                parts.append(f'<g transform="translate({margin} {top:.0f})">{shapes}</g>')
                top += height + (10 if margin > 4 or len(self.panels) > 1 else 0)
        for note in self.notes:
            write(note, 12, "", 2)
        return "".join(parts), top + margin * 0.75

    def _file(self, shapes: str, width: float, height: float) -> str:
        name = escape(printable(". ".join(filter(None, [self.title, self.subtitle, self.warning]))))
        size, box = f'width="{width:.0f}" height="{height:.0f}"', f"0 0 {width:.0f} {height:.0f}"
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{box}" '
            f"""role="img" font-family="'{SANS}', Helvetica, Arial, sans-serif" font-size="13" """
            f'fill="{QUIET}"><title>{name}</title><rect {size} fill="#fff"/>{shapes}</svg>'
        )


def needs_other_fonts(words: str) -> bool:
    """Ours have the Latin, Greek and Cyrillic alphabets. For others, the system's are tried."""
    return any("\u0530" <= each < "\u1d00" or each >= "\u2c00" for each in set(words))


def png(drawing: str, *, zoom: float = 2, size: tuple[int, int] | None = None) -> bytes:
    return resvg_py.svg_to_bytes(
        drawing,
        zoom=None if size else zoom,
        width=size and size[0],
        background="#fff",
        skip_system_fonts=not needs_other_fonts(drawing),
        font_files=[str(path) for path in sorted(FONTS.glob("source-sans-*.ttf"))],
        sans_serif_family=SANS,
    )
