"""The styles, numbering and fonts of a report in Word, so that editing it keeps its look."""

import hashlib
import uuid
from typing import Any

from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Pt, RGBColor

from portal.charts.pictures import FONTS, SANS

TEXT_WIDTH = Cm(16.2)
TABLE_STYLE, TILES_STYLE = "ReportTable", "KeyFigures"
HEADING_LIST = 90
_SERIF = "Source Serif 4 SemiBold"
_INK, _QUIET, _RULE, _ALARM = "16202B", "434E5A", "D5DCE3", "9C1C1C"
_W = nsdecls("w")
_EMBEDDED = {
    SANS: {"Regular": "source-sans-3-regular", "Bold": "source-sans-3-semibold"},
    _SERIF: {"Regular": "source-serif-4-semibold"},
}
_OBFUSCATED = "application/vnd.openxmlformats-officedocument.obfuscatedFont"


def xml(tag: str, inside: str = "", attributes: str = "") -> Any:
    return parse_xml(f"<w:{tag} {_W} {attributes}>{inside}</w:{tag}>")


def dress(word: Document, colour: str, language: str) -> None:
    accent = colour.removeprefix("#").upper()
    # Size, colour, points before and after, and traits: bold, serif, kept with the next, right.
    looks = {
        "Normal": (10.5, _INK, 0, 7, ""),
        "Title": (30, accent, 6, 14, "s"),
        "Subtitle": (17, _QUIET, 0, 30, ""),
        "Heading 1": (19, accent, 22, 8, "sk"),
        "Heading 2": (13, accent, 14, 5, "sk"),
        "Caption": (10, accent, 10, 2, "bk"),
        "List Bullet": (10.5, _INK, 0, 4, ""),
        "List Number": (10.5, _INK, 0, 4, ""),
        "Header": (8.5, _QUIET, 0, 0, ""),
        "Footer": (8.5, _QUIET, 0, 0, ""),
        "TOC Heading": (19, accent, 0, 8, "sk"),
        "toc 1": (10.5, _INK, 5, 1, "b"),
        "toc 2": (10.5, _INK, 0, 1, ""),
        "Office": (15, accent, 6, 0, "b"),
        "Series": (15, _QUIET, 170, 0, ""),
        "Warning": (15, _ALARM, 12, 0, "b"),
        "Lead": (12.5, _INK, 0, 10, ""),
        "Unit": (9, _QUIET, 0, 4, "k"),
        "Chart": (10.5, _INK, 0, 0, "k"),
        "Note": (8, _QUIET, 4, 12, ""),
        "Imprint": (9, _QUIET, 10, 0, ""),
        "Small Bullet": (9, _INK, 0, 3, ""),
        "Table Text": (9, _INK, 0, 0, ""),
        "Table Figure": (9, _INK, 0, 0, "r"),
        "Table Heading": (9, "FFFFFF", 0, 0, "bk"),
        "Key Figure": (15, accent, 1, 1, "s"),
    }
    for name, (size, ink, before, after, traits) in looks.items():
        if name not in word.styles:
            made = word.styles.add_style(
                name, WD_STYLE_TYPE.PARAGRAPH, builtin=name.startswith("toc")
            )
            made.base_style = word.styles["List Bullet" if name == "Small Bullet" else "Normal"]
        style: Any = word.styles[name]
        # The template's theme fonts, borders and spacing would win over ours.
        for unwanted in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
            unwanted.getparent().remove(unwanted)
        style.font.name, style.font.size = _SERIF if "s" in traits else SANS, Pt(size)
        style.font.bold, style.font.color.rgb = "b" in traits, RGBColor.from_string(ink)
        shape = style.paragraph_format
        shape.space_before, shape.space_after = Pt(before), Pt(after)
        shape.keep_with_next, shape.line_spacing = "k" in traits, 1.0
        if name not in ("Chart", "Office"):
            shape.line_spacing = Pt(round(size * (1.36 if 10 < size < 13 else 1.16), 1))
        if "r" in traits:
            shape.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        if name in ("Header", "Footer", "toc 1", "toc 2"):
            leader = WD_TAB_LEADER.DOTS if name.startswith("toc") else WD_TAB_LEADER.SPACES
            shape.tab_stops.clear_all()
            shape.tab_stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT, leader)
    word.styles["toc 2"].paragraph_format.left_indent = Pt(14)
    for tongue in word.styles.element.xpath("w:docDefaults//w:lang"):
        tongue.set(qn("w:val"), {"en": "en-GB", "es": "es-ES"}[language])
    _add_table_styles(word, accent)
    _add_heading_numbers(word)
    _embed_fonts(word)


def wash(accent: str) -> str:
    return "".join(
        f"{round(255 - (255 - part) * 0.08):02X}"
        for part in bytes.fromhex(accent.removeprefix("#"))
    )


def shade(fill: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>'


def _add_table_styles(word: Document, accent: str) -> None:
    def margins(down: int, across: int) -> str:
        sides = {"top": down, "left": across, "bottom": down, "right": across}
        parts = "".join(f'<w:{side} w:w="{size}" w:type="dxa"/>' for side, size in sides.items())
        return f"<w:tblCellMar>{parts}</w:tblCellMar>"

    line = f'w:val="single" w:sz="4" w:space="0" w:color="{_RULE}"'
    figures = (
        '<w:name w:val="Report Table"/><w:basedOn w:val="TableNormal"/><w:tblPr><w:tblBorders>'
        f"<w:bottom {line}/><w:insideH {line}/></w:tblBorders>{margins(20, 70)}</w:tblPr>"
        f'<w:tblStylePr w:type="firstRow"><w:tcPr>{shade(accent)}</w:tcPr></w:tblStylePr>'
    )
    tiles = (
        '<w:name w:val="Key Figures"/><w:basedOn w:val="TableNormal"/><w:tblPr><w:tblBorders>'
        '<w:insideV w:val="single" w:sz="48" w:space="0" w:color="FFFFFF"/></w:tblBorders>'
        f"{margins(50, 150)}</w:tblPr><w:tcPr>{shade(wash(accent))}</w:tcPr>"
    )
    for name, inside in ((TABLE_STYLE, figures), (TILES_STYLE, tiles)):
        word.styles.element.append(
            xml("style", inside, f'w:type="table" w:customStyle="1" w:styleId="{name}"')
        )


def _add_heading_numbers(word: Document) -> None:
    levels = "".join(
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/>'
        f'<w:suff w:val="space"/><w:lvlText w:val="{pattern}"/></w:lvl>'
        for level, pattern in enumerate(("%1 ", "%1.%2 "))
    )
    numbering = word.part.numbering_part.element
    kind = '<w:multiLevelType w:val="multilevel"/>'
    numbering.insert(0, xml("abstractNum", kind + levels, f'w:abstractNumId="{HEADING_LIST}"'))
    numbering.append(
        xml("num", f'<w:abstractNumId w:val="{HEADING_LIST}"/>', f'w:numId="{HEADING_LIST}"')
    )


def numbered_list(word: Document, start: int) -> int:
    """The id of a numbering of its own, since lists that share one count on from each other."""
    numbering: Any = word.part.numbering_part.element
    usual = numbering.num_having_numId(word.styles["List Number"].element.pPr.numPr.numId.val)
    own = numbering.add_num(usual.abstractNumId.val)
    own.add_lvlOverride(0).add_startOverride(start)
    return int(own.numId)


def update_fields_on_opening(word: Document) -> None:
    # The schema fixes the order of the settings.
    [later] = word.settings.element.xpath("w:compat")
    later.addprevious(xml("updateFields", attributes='w:val="true"'))


def _embed_fonts(word: Document) -> None:
    """As ECMA-376 asks: a font's first 32 bytes are mixed with its key, taken backwards."""
    table, fonts = word.part.part_related_by(RELATIONSHIP_TYPE.FONT_TABLE), []
    for family, faces in _EMBEDDED.items():
        embedded = []
        for face, name in faces.items():
            data = (FONTS / f"{name}.ttf").read_bytes()
            key = hashlib.sha256(data).digest()[:16]
            mixed = bytes(a ^ b for a, b in zip(data, key[::-1] * 2, strict=False)) + data[32:]
            part = Part(PackURI(f"/word/fonts/{name}.odttf"), _OBFUSCATED, mixed, table.package)
            guid = str(uuid.UUID(bytes=key)).upper()
            link = table.relate_to(part, RELATIONSHIP_TYPE.FONT)
            embedded.append(f'<w:embed{face} r:id="{link}" w:fontKey="{{{guid}}}"/>')
        kind = "roman" if family == _SERIF else "swiss"
        fonts.append(
            f'<w:font w:name="{family}"><w:family w:val="{kind}"/>{"".join(embedded)}</w:font>'
        )
    table._blob = f"<w:fonts {nsdecls('w', 'r')}>{''.join(fonts)}</w:fonts>".encode()
    settings = word.settings.element
    settings.insert(len(settings.xpath("w:zoom")), xml("embedTrueTypeFonts"))
    # The template is Word 2010's, which later ones would open in their compatibility mode.
    for mode in settings.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")
