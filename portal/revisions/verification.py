"""Recompute a version and compare it with what is stored."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from portal.revisions import blobs, contents
from portal.revisions.models import Addition, Input, Run, Version
from portal.tables import storage
from projections import plan

ROUNDING = 1e-9
"""Another processor or NumPy may round differently. A larger relative difference is a real one."""


class Finding(NamedTuple):
    subject: str
    verdict: str
    sound: bool


def verify(version: Version, run: Run, *, repair: bool = False) -> list[Finding]:
    findings = _damaged_inputs(version)
    try:
        revision = contents.revision_of(version)
    except blobs.CorruptTable:
        return findings
    fresh = {
        f"{scenario}/{name}": table
        for scenario, result in plan.compute(revision).items()
        for name, table in result.tables.items()
    }
    for stored in run.tables.order_by("pk"):
        subject = f"{stored.scenario}/{stored.name}"
        findings.append(Finding(subject, *_judge(stored.blob_id, fresh.pop(subject, None), repair)))
    return findings + [Finding(new, "computed now, but was never stored", True) for new in fresh]


def compare(stored: xr.DataArray, fresh: xr.DataArray) -> tuple[str, bool]:
    """A verdict, and whether the two agree."""
    if stored.dims != fresh.dims:
        return f"DIFFERS in its dimensions: {stored.dims} became {fresh.dims}", False
    for dim in stored.dims:
        if not stored.indexes[dim].equals(fresh.indexes[dim]):
            return f"DIFFERS in the members of “{dim}”", False
    if stored.attrs.get("last_estimate") != fresh.attrs.get("last_estimate"):
        return "DIFFERS in which years are estimates", False
    old, new = stored.values, fresh.values
    if np.array_equal(old, new, equal_nan=True):
        return "identical", True
    differs = ~np.isclose(new, old, rtol=ROUNDING, atol=ROUNDING, equal_nan=True)
    if not differs.any():
        return f"equal but for rounding (under {ROUNDING:g})", True
    gaps = np.where(differs, np.nan_to_num(abs(new - old), nan=np.inf), 0)
    cell = np.unravel_index(gaps.argmax(), gaps.shape)
    place = ", ".join(f"{d}={stored.indexes[d][i]}" for d, i in zip(stored.dims, cell, strict=True))
    return (
        f"DIFFERS in {differs.sum()} of {differs.size} cells; most at {place}: "
        f"stored {old[cell]:.12g}, recomputed {new[cell]:.12g}"
    ), False


def _judge(checksum: str, fresh: xr.DataArray | None, repair: bool) -> tuple[str, bool]:
    if fresh is None:
        return "DIFFERS: it is no longer computed", False
    try:
        return compare(storage.decode(blobs.fetch(checksum)), fresh)
    except blobs.CorruptTable:
        data = storage.encode(fresh)
    if blobs.checksum(data) != checksum:
        return "DAMAGED: restore it from a backup", False
    if not repair:
        return "DAMAGED: --repair can rewrite it exactly", False
    blobs.store(data)
    return "was damaged, and has been rewritten exactly", True


def _damaged_inputs(version: Version) -> list[Finding]:
    files: list[Input | Addition] = [
        *version.inputs.all(),
        *Addition.objects.filter(input__version=version),
    ]
    checksums = {f"file {file.filename}": file.original_id for file in files}
    checksums |= {f"input {stored.kind}": stored.tidy_id for stored in version.inputs.all()}
    return [
        Finding(subject, "DAMAGED: restore it from a backup", False)
        for subject, checksum in checksums.items()
        if not blobs.is_intact(checksum)
    ]
