"""A labelled array as bytes.

Format 1 is the line `cohorte-array 1`, then one zlib stream that holds a line of JSON (`name`,
`dims`, `shape`, `dtype`, `coords`, `attrs`) followed by the values: little-endian, in C order.

A published table's `attrs` are those of `projections.finishing.finish`. From 0.3.0 they include
`basis`, what each figure rests on, as `projections.basis.Basis.as_plain` writes it: a digit for
each cell of the dimensions along which it varies, and which sums were given. Older ones lack it.
"""

import json
import zlib

import numpy as np
import xarray as xr

_MAGIC = b"cohorte-array 1\n"


def encode(array: xr.DataArray, *, level: int = 1) -> bytes:
    """Floats barely compress, so a higher `level` costs time and saves nothing."""
    dtype = "<f4" if array.dtype == np.float32 else "<f8"
    header = {
        "name": array.name,
        "dims": list(array.dims),
        "shape": list(array.shape),
        "dtype": dtype,
        "coords": {dim: array[dim].values.tolist() for dim in array.dims if dim in array.coords},
        "attrs": array.attrs,
    }
    values = np.ascontiguousarray(array.values, dtype=dtype)
    return _MAGIC + zlib.compress(json.dumps(header).encode() + b"\n" + values.tobytes(), level)


def decode(data: bytes) -> xr.DataArray:
    """The array, read-only."""
    if not data.startswith(_MAGIC):
        raise ValueError("not a table in a format that this release can read")
    body = zlib.decompress(memoryview(data)[len(_MAGIC) :])
    end = body.index(b"\n")
    header = json.loads(body[:end])
    values = np.frombuffer(body[end + 1 :], dtype=header["dtype"]).reshape(header["shape"])
    return xr.DataArray(values, header["coords"], header["dims"], header["name"], header["attrs"])
