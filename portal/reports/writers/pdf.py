"""A document as a tagged PDF. Its words reach Typst as JSON strings, never as markup."""

import datetime
import json
import shutil
import tempfile
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import typst

from portal.charts.pictures import FONTS, needs_other_fonts
from portal.printable import printable
from portal.reports.document import Block, Document, ReportTable

_TEMPLATE = Path(__file__).with_name("report.typ")


def write(document: Document) -> bytes:
    data = asdict(replace(document, logo=b"", blocks=[]))
    data |= {"logo": bool(document.logo), "blocks": list(map(_block, document.blocks))}
    text = json.dumps(_clean(data), ensure_ascii=False)
    with tempfile.TemporaryDirectory(prefix="cohorte-report-") as name:
        folder = Path(name)
        (folder / "report.json").write_text(text, "utf-8")
        (folder / "logo.png").write_bytes(document.logo)
        return typst.compile(
            str(shutil.copy(_TEMPLATE, folder)),
            root=name,
            font_paths=[str(FONTS)],
            ignore_system_fonts=not needs_other_fonts(text),
            timestamp=datetime.datetime(*document.date, 12, tzinfo=datetime.UTC),
        )


def _block(block: Block) -> dict[str, Any]:
    data = asdict(block) | {"kind": type(block).__name__}
    if isinstance(block, ReportTable):
        data |= {"widths": block.widths, "is_short": block.is_short}
    return data


def _clean(value: Any) -> Any:
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, dict):
        return {key: _clean(part) for key, part in value.items()}
    return list(map(_clean, value)) if isinstance(value, list | tuple | range) else value
