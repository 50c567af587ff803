"""A document as a DOCX to edit: named styles, real tables, and fields for numbers and pages."""

import datetime
import io
from collections import Counter
from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.shared import Cm

from portal.charts import pictures
from portal.charts.svg import shortened
from portal.printable import printable
from portal.reports.document import (
    Block,
    Bullets,
    Chart,
    Document,
    Heading,
    KeyFigures,
    Paragraph,
    ReportTable,
)
from portal.reports.writers import word_styles as styles
from portal.reports.writers.word_styles import TEXT_WIDTH, xml

_PARAGRAPHS = {"body": "Normal", "lead": "Lead"}
_LONGEST_PROPERTY = 255
_INDENT = 360
"""Of a list, in twentieths of a point."""
_TAB = "<w:r><w:tab/></w:r>"


def write(document: Document) -> bytes:
    writer = _Writer(document)
    writer.add_cover()
    writer.add_contents()
    for position, block in enumerate(document.blocks):
        writer.add(block, position)
    sink = io.BytesIO()
    writer.word.save(sink)
    return sink.getvalue()


def _run(words: str, looks: str = "") -> str:
    lines = escape(printable(words)).replace("\r", "").split("\n")
    text = "<w:br/>".join(f'<w:t xml:space="preserve">{line}</w:t>' for line in lines)
    return f"<w:r>{looks and f'<w:rPr>{looks}</w:rPr>'}{text}</w:r>"


def _mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def _field(instruction: str, shown: str) -> str:
    code = f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    return _mark("begin") + code + _mark("separate") + _run(shown) + _mark("end")


class _Writer:
    def __init__(self, document: Document) -> None:
        self.document, self.word = document, docx.Document()
        self.counts: Counter[str] = Counter()
        styles.dress(self.word, document.colour, document.language)
        self.ids = {style.name: style.style_id for style in self.word.styles}
        about = self.word.core_properties
        about.title = printable(document.title)[:_LONGEST_PROPERTY]
        about.author = about.last_modified_by = printable(document.office)[:_LONGEST_PROPERTY]
        about.created = about.modified = datetime.datetime(*document.date, 12)
        about.language, about.comments = document.language, ""
        self._set_page()

    def _set_page(self) -> None:
        page, document = self.word.sections[0], self.document
        page.page_width, page.page_height = Cm(21), Cm(29.7)
        page.left_margin = page.right_margin = page.top_margin = Cm(2.4)
        page.bottom_margin, page.different_first_page_header_footer = Cm(2.2), True
        alarm = '<w:b/><w:color w:val="9C1C1C"/>'
        title = shortened(" ".join(document.title.split()), 105 - len(document.warning))
        for part, runs in (
            (page.header, _run(title) + _TAB + _run(document.warning, alarm)),
            (page.footer, _run(shortened(document.office, 100)) + _TAB + _field("PAGE", "1")),
        ):
            part.paragraphs[0]._p.extend(xml("p", runs))

    def _markup(self, style: str, runs: str, properties: str = "") -> str:
        return f'<w:pPr><w:pStyle w:val="{self.ids[style]}"/>{properties}</w:pPr>{runs}'

    def _append(self, element: Any) -> None:
        self.word.element.body.sectPr.addprevious(element)

    def _runs(self, style: str, runs: str, properties: str = "") -> None:
        self._append(xml("p", self._markup(style, runs, properties)))

    def _paragraph(self, style: str, words: str) -> None:
        if words:
            self._runs(style, _run(words))

    def _picture(self, style: str, image: bytes, alt: str, **size: Any) -> None:
        shape = (
            self.word.add_paragraph(style=style).add_run().add_picture(io.BytesIO(image), **size)
        )
        shape._inline.docPr.set("descr", printable(alt))

    def add_cover(self) -> None:
        document = self.document
        if document.logo:
            self._picture("Office", document.logo, document.office, height=Cm(1.7))
        self._runs("Office", _run(document.office))
        self._paragraph("Series", document.series)
        self._paragraph("Title", document.title)
        self._paragraph("Subtitle", document.subtitle)
        self._paragraph("Lead", document.edition)
        self._paragraph("Warning", document.warning)

    def add_contents(self) -> None:
        """Only a word processor can know the pages, so each is a field for it to fill in.

        Within a TOC field, LibreOffice would leave them blank.
        """
        styles.update_fields_on_opening(self.word)
        title = _run(self.document.words["contents"])
        self._runs("TOC Heading", title, "<w:pageBreakBefore/>")
        headings = [(at, b) for at, b in enumerate(self.document.blocks) if isinstance(b, Heading)]
        for at, heading in headings:
            words = _run(f"{heading.number}  {heading.text}".strip())
            words += _TAB + _field(rf"PAGEREF _Toc{at} \h", "")
            runs = f'<w:hyperlink w:anchor="_Toc{at}">{words}</w:hyperlink>'
            self._runs(f"toc {heading.level}", runs)
        for words in self.document.imprint:
            self._paragraph("Imprint", words)

    def add(self, block: Block, position: int) -> None:
        match block:
            case Heading():
                self._heading(block, position)
            case Paragraph():
                self._paragraph(_PARAGRAPHS[block.style], block.text)
            case Bullets():
                self._list(block)
            case KeyFigures():
                self._key_figures(block)
            case Chart():
                self._caption("chart", block)
                self._picture(
                    "Chart", pictures.png(block.svg, zoom=2.25), block.alt, width=TEXT_WIDTH
                )
                self._notes(block)
            case ReportTable():
                if block.title:
                    self._caption("table", block)
                self._table(block)
                self._notes(block)

    def _heading(self, heading: Heading, position: int) -> None:
        properties = "<w:pageBreakBefore/>" if heading.new_page else ""
        if heading.number:
            level = f'<w:ilvl w:val="{heading.level - 1}"/>'
            properties += f'<w:numPr>{level}<w:numId w:val="{styles.HEADING_LIST}"/></w:numPr>'
        start = f'<w:bookmarkStart w:id="{position}" w:name="_Toc{position}"/>'
        runs = f'{start}{_run(heading.text)}<w:bookmarkEnd w:id="{position}"/>'
        self._runs(f"Heading {heading.level}", runs, properties)

    def _list(self, block: Bullets) -> None:
        style, properties = "Small Bullet" if block.is_small else "List Bullet", ""
        if block.start is not None:
            style, number = "List Number", styles.numbered_list(self.word, block.start)
            properties = f'<w:numPr><w:ilvl w:val="0"/><w:numId w:val="{number}"/></w:numPr>'
        if block.depth:
            properties += f'<w:ind w:left="{_INDENT * (block.depth + 1)}" w:hanging="{_INDENT}"/>'
        for item in filter(None, block.items):
            self._runs(style, _run(item), properties)

    def _caption(self, kind: str, block: Chart | ReportTable) -> None:
        self.counts[kind] += 1
        word = self.document.words[kind]
        number = _field(rf"SEQ {word} \* ARABIC", str(self.counts[kind]))
        self._runs("Caption", _run(f"{word} ") + number + _run(f". {block.title}"))
        self._paragraph("Unit", block.subtitle)

    def _notes(self, block: Chart | ReportTable) -> None:
        self._runs("Note", _run(f"{block.note} {block.source}".strip()))

    def _key_figures(self, block: KeyFigures) -> None:
        rows = [
            "".join(self._cell(style, _run(getattr(figure, part))) for figure in block.figures)
            for part, style in (
                ("label", "Table Text"),
                ("value", "Key Figure"),
                ("detail", "Table Text"),
            )
        ]
        count = len(block.figures)
        self._grid(styles.TILES_STYLE, [1 / count] * count, [f"<w:tr>{row}</w:tr>" for row in rows])
        self._runs("Table Text", "")

    def _table(self, table: ReportTable) -> None:
        """As XML in one piece: python-docx takes quadratic time over a table's cells."""
        right = "" if table.is_text else '<w:jc w:val="right"/>'
        top = styles.shade(self.document.colour.removeprefix("#")) + '<w:vAlign w:val="bottom"/>'
        head = "".join(
            self._cell("Table Heading", _run(words), right if column else "", top)
            for column, words in enumerate(table.head)
        )
        rows = [f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{head}</w:tr>"]
        wash = styles.shade(styles.wash(self.document.colour))
        for at, row in enumerate(table.rows):
            looks, fill = ("<w:b/>", wash) if at in table.strong else ("", "")
            keep = "<w:keepNext/>" if table.is_short or at in (0, len(table.rows) - 1) else ""
            cells = "".join(
                self._cell(
                    "Table Figure" if column and right else "Table Text",
                    _run(words, looks),
                    keep,
                    fill,
                )
                for column, words in enumerate(row)
            )
            rows.append(f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{cells}</w:tr>")
        self._grid(styles.TABLE_STYLE, table.widths, rows)

    def _cell(self, style: str, runs: str, paragraph: str = "", cell: str = "") -> str:
        return (
            f"<w:tc><w:tcPr>{cell}</w:tcPr><w:p>{self._markup(style, runs, paragraph)}</w:p></w:tc>"
        )

    def _grid(self, style: str, shares: Sequence[float], rows: Sequence[str]) -> None:
        width = TEXT_WIDTH.twips
        columns = "".join(f'<w:gridCol w:w="{round(share * width)}"/>' for share in shares)
        properties = (
            f'<w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{width}" w:type="dxa"/>'
            '<w:tblLayout w:type="fixed"/><w:tblLook w:val="0420" w:firstRow="1"/></w:tblPr>'
        )
        self._append(xml("tbl", f"{properties}<w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}"))
