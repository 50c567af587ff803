"""Text built a column at a time in Arrow, so that Python loops over members but never cells."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from projections.ages import Array


def spread(words: Sequence[str], positions: NDArray[np.intp]) -> pa.Array:
    """Each cell's word, given each member's."""
    return pa.array(words, pa.large_string()).take(pa.array(positions))


def numbers(values: Array, *, missing: str = "") -> pa.Array:
    """The shortest digits that read back as the same float."""
    # Adding zero turns -0 into 0.
    digits = pa.array(values.ravel() + 0.0, from_pandas=True).cast(pa.large_string())
    return digits.fill_null(missing) if digits.null_count else digits


def concatenate(*pieces: pa.Array | str) -> bytes:
    """Join the pieces of each row, and then all the rows."""
    parts = [pa.scalar(p, pa.large_string()) if isinstance(p, str) else p for p in (*pieces, "")]
    rows = pc.binary_join_element_wise(*parts)
    _, offsets, text = rows.buffers()
    return text[: np.frombuffer(offsets, np.int64)[len(rows)]].to_pybytes() if len(rows) else b""
