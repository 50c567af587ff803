"""A tidy frame as CSV for people and scripts, and as bytes for the database."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd

_MAGIC = b"cohorte-input 1\n"
_FORMULA = re.compile(r"['\s]*[=+\-@]")
_NEEDS_QUOTES = re.compile(r'[,;|"\t\r\n]')
_THREE_DECIMALS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8 CSV at full precision, which intake reads back exactly and with no question."""
    rows = zip(*(_written(frame[name]) for name in frame), strict=True)
    return "".join(",".join(row) + "\n" for row in (frame.columns, *rows)).encode()


def _written(column: pd.Series) -> list[str]:
    if column.name == "month":  # In people's files a month 0 may be an unknown one.
        return [str(month or "total") for month in column.tolist()]
    if column.dtype.kind in "iuf":
        return [_number(value) for value in column.tolist()]
    texts = column.fillna("").astype(str).tolist()
    cells = {text: _quoted(_shielded(text)) for text in set(texts)}
    return [cells[text] for text in texts]


def _quoted(text: str) -> str:
    """Any delimiter is quoted, since a Spanish Excel would start a new cell at a semicolon."""
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _number(value: float) -> str:
    if value != value:
        return ""
    text = repr(value).removesuffix(".0")
    # 58.309 could be fifty-eight thousand; 58.3090 could not.
    return text + "0" if _THREE_DECIMALS.fullmatch(text) else text


def _shielded(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def unshielded(text: str) -> str:
    """Text as it was before `to_csv` wrote it."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def pack(frame: pd.DataFrame) -> bytes:
    """The stored form: a version line, a line of JSON, then each column's little-endian array.

    Text is stored as indices into its `members`. Nothing is compressed, so equal frames give
    equal bytes whichever libraries are installed.
    """
    columns, arrays = [], []
    for name in frame:
        column: dict[str, Any] = {"name": name}
        if frame[name].dtype.kind in "iuf":
            array = frame[name].to_numpy(dtype="<f8" if frame[name].dtype.kind == "f" else "<i8")
        else:
            codes, members = pd.factorize(frame[name].fillna("").astype(str))
            array = codes.astype("<u2" if len(members) <= 2**16 else "<u4")
            column["members"] = members.tolist()
        columns.append(column | {"type": array.dtype.str})
        arrays.append(array.tobytes())
    header = json.dumps({"rows": len(frame), "columns": columns}, separators=(",", ":"))
    return b"".join([_MAGIC, header.encode(), b"\n", *arrays])


def unpack(data: bytes) -> pd.DataFrame:
    """The frame that `pack` stored; ValueError if the bytes are anything else."""
    data = bytes(data)
    if not data.startswith(_MAGIC):
        raise ValueError("not a stored input, or one from a newer version of Cohorte")
    offset = data.index(b"\n", len(_MAGIC)) + 1
    header = json.loads(data[len(_MAGIC) : offset])
    columns = {}
    for column in header["columns"]:
        array = np.frombuffer(data, column["type"], header["rows"], offset)
        offset += array.nbytes
        if "members" in column:
            columns[column["name"]] = pd.Index(column["members"], dtype=str).take(array)
        else:
            columns[column["name"]] = array
    return pd.DataFrame(columns)
