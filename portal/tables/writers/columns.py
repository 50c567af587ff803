"""Text built a column at a time in Arrow, so that Python loops over members but never cells."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from projections.ages import Array

Positions = Mapping[str, NDArray[np.intp]]
Piece: TypeAlias = tuple[Sequence[str], NDArray[np.intp]] | pa.Array | str
"""A word for each member with each cell's member; each cell's own text; or a constant."""

_TEXT = pa.large_string()
_JSON = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":"))


def spread(words: Sequence[str], positions: NDArray[np.intp]) -> pa.Array:
    """Each cell's word, given each member's."""
    return pa.array(words, _TEXT).take(pa.array(positions))


def along(positions: Positions, dim: str | None) -> NDArray[np.intp]:
    """Each cell's position on a dimension; 0 if the table lacks it."""
    if dim and dim in positions:
        return positions[dim]
    return np.zeros_like(next(iter(positions.values())))


def numbers(values: Array, *, missing: str = "", decimal: str = ".") -> pa.Array:
    """The shortest digits that read back as the same float."""
    # Adding zero turns -0 into 0.
    digits = pa.array(values.ravel() + 0.0, from_pandas=True).cast(_TEXT)
    if decimal != ".":
        digits = pc.replace_substring(digits, ".", decimal)
    return digits.fill_null(missing) if digits.null_count else digits


def integers(values: NDArray[np.intp]) -> pa.Array:
    return pa.array(values).cast(_TEXT)


def joined(*pieces: pa.Array | str) -> pa.Array:
    """Join the pieces of each row."""
    parts = [pa.scalar(p, _TEXT) if isinstance(p, str) else p for p in (*pieces, "")]
    return pc.binary_join_element_wise(*parts)


def with_words(
    figures: pa.Array, words: Sequence[str], at: NDArray[np.integer], values: Array, separator: str
) -> pa.Array:
    """Each figure, and then a cell for its word, which is empty where there is no figure."""
    own = np.where(np.isnan(values), len(words), at).ravel().astype(np.intp)
    return joined(figures, separator, spread([*words, ""], own))


def in_rows(cells: pa.Array, height: int, separator: str) -> pa.Array:
    """Join the cells of each row of a grid."""
    offsets = np.arange(height + 1) * (len(cells) // max(height, 1))
    return pc.binary_join(
        pa.LargeListArray.from_arrays(offsets, cells), pa.scalar(separator, _TEXT)
    )


def concatenate(*pieces: pa.Array | str) -> bytes:
    """Join the pieces of each row, and then all the rows."""
    return _end_to_end(joined(*pieces))


def _end_to_end(rows: pa.Array) -> bytes:
    if not len(rows):
        return b""
    _, offsets, text = rows.buffers()
    return text[: np.frombuffer(offsets, np.int64, len(rows) + 1)[-1]].to_pybytes()


def by_cell(*pieces: Piece) -> bytes:
    """A record for each cell. Just one of the pieces is the cells' own text.

    All are gathered from one vocabulary in a single pass, which leaves them end to end.
    """
    own = next(piece for piece in pieces if isinstance(piece, pa.Array))
    order = np.empty((len(own), len(pieces)), np.int32)
    vocabulary: list[str] = []
    for column, piece in enumerate(pieces):
        if piece is own:
            order[:, column] = np.arange(len(own))
        else:
            words, at = ([piece], 0) if isinstance(piece, str) else piece
            order[:, column] = at + (len(own) + len(vocabulary))
            vocabulary += words
    everything = pa.concat_arrays([own, pa.array(vocabulary, _TEXT)])
    return _end_to_end(everything.take(pa.array(order.ravel())))


def json_text(value: object) -> str:
    return _JSON.encode(value)


def json_with_array(document: Mapping[str, Any], key: str, items: bytes) -> bytes:
    """A JSON object whose last key holds an array of these items, each ending in a comma."""
    head = json_text({**document, key: []}).removesuffix("]}")
    return b"".join((head.encode(), memoryview(items)[:-1], b"]}"))
