"""Recompute a version and compare it with what is stored."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from portal.revisions.models import Addition, Input, Run, Version
from portal.revisions.storing import blobs, contents
from portal.tables import storage
from projections import plan
from projections.catalogue import uncertainty
from projections.catalogue.registry import TABLES
from projections.corrections import Correction, explaining
from projections.settings import Settings
from projections.text import ProjectionError, listed

ROUNDING = 1e-9
"""Another processor or NumPy may round differently. A larger relative difference is a real one."""
MAGNIFIED = 1e-6
"""What two methods make of that rounding. Between processors, they moved figures by 2e-7."""


_DAMAGED = "DAMAGED: restore it from a backup"


class Precision(NamedTuple):
    """Of a method that magnifies rounding. `absolute` is for small differences of large figures."""

    method: str
    absolute: float


def precision_of(settings: Settings, table: str) -> Precision | None:
    """`settings` are a scenario's."""
    last_decimal = 10.0 ** -TABLES[table].decimals
    if TABLES[table] in uncertainty.TABLES:
        return Precision("trajectories in single precision", last_decimal / 10)
    if plan.PROJECTION.wanted(settings) and settings.mortality.smoothing == "heligman_pollard":
        return Precision("the Heligman-Pollard fit", last_decimal / 1000)
    return None


class Finding(NamedTuple):
    subject: str
    verdict: str
    sound: bool
    corrections: Sequence[Correction] = ()
    """Those that explain a difference."""


def verify(version: Version, run: Run, *, repair: bool = False) -> list[Finding]:
    findings = _damaged_inputs(version)
    try:
        revision = contents.revision_as_run(version)
        results = plan.compute(revision)
    except blobs.CorruptTable:
        return findings
    except ProjectionError as error:
        return [*findings, Finding(str(version), f"DIFFERS: it is now refused: {error}", False)]
    fresh = {
        f"{scenario}/{name}": table
        for scenario, result in results.items()
        for name, table in result.tables.items()
    }
    for stored in run.tables.order_by("pk"):
        subject = f"{stored.scenario}/{stored.name}"
        table = fresh.pop(subject, None)
        precision = precision_of(revision.settings.for_scenario(stored.scenario), stored.name)
        found = Finding(subject, *_judge(stored.blob_id, table, precision, repair))
        if found.verdict.startswith("DIFFERS"):
            where = {"made_by": run.release, "scenario": stored.scenario, "table": stored.name}
            if corrections := explaining(revision, **where):
                names = ", ".join(one.name for one in corrections)
                differs = found.verdict.replace("DIFFERS", "differs", 1)
                found = Finding(subject, f"corrected since ({names}): {differs}", True, corrections)
        findings.append(found)
    added = "an addition: computed now, but was never stored"
    return findings + [Finding(new, added, True) for new in fresh]


def compare(
    stored: xr.DataArray, fresh: xr.DataArray, precision: Precision | None = None
) -> tuple[str, bool]:
    """A verdict, and whether every stored figure comes out again."""
    if stored.dims != fresh.dims:
        return f"DIFFERS in its dimensions: {stored.dims} became {fresh.dims}", False
    additions = []
    for dim in stored.dims:
        before, now = stored.indexes[dim], fresh.indexes[dim]
        if lost := [member for member in before if member not in now]:
            return f"DIFFERS in the members of “{dim}”: it has lost {listed(lost)}", False
        if gained := [member for member in now if member not in before]:
            additions.append(f"{dim} {listed(gained)}")
    fresh = fresh.sel({dim: stored.indexes[dim] for dim in stored.dims})
    empty = np.isnan(stored.values)
    if filled := np.count_nonzero(empty & ~np.isnan(fresh.values)):
        additions.append(f"{filled} cells that were empty")
    verdict, sound = _compare_cells(
        stored, fresh.copy(data=np.where(empty, np.nan, fresh)), precision
    )
    return verdict + (f"; additions: {'; '.join(additions)}" if additions else ""), sound


def _compare_cells(
    stored: xr.DataArray, fresh: xr.DataArray, precision: Precision | None
) -> tuple[str, bool]:
    if stored.attrs.get("last_estimate") != fresh.attrs.get("last_estimate"):
        return "DIFFERS in which years are estimates", False
    old, new = stored.values, fresh.values
    if np.array_equal(old, new, equal_nan=True):
        return "identical", True
    differs = ~np.isclose(new, old, rtol=ROUNDING, atol=ROUNDING, equal_nan=True)
    if not differs.any():
        return f"equal but for rounding (under {ROUNDING:g})", True
    gaps = np.where(differs, np.nan_to_num(abs(new - old), nan=np.inf), 0)
    if precision and np.allclose(new, old, MAGNIFIED, precision.absolute, equal_nan=True):
        return f"equal within the precision of {precision.method} (at most {gaps.max():.1g})", True
    cell = np.unravel_index(gaps.argmax(), gaps.shape)
    place = ", ".join(f"{d}={stored.indexes[d][i]}" for d, i in zip(stored.dims, cell, strict=True))
    return (
        f"DIFFERS in {differs.sum()} of {differs.size} cells; most at {place}: "
        f"stored {old[cell]:.12g}, recomputed {new[cell]:.12g}"
    ), False


def _judge(
    checksum: str, fresh: xr.DataArray | None, precision: Precision | None, repair: bool
) -> tuple[str, bool]:
    if fresh is None and blobs.is_intact(checksum):
        return "DIFFERS: it is no longer computed", False
    if fresh is None:
        return _DAMAGED, False
    try:
        return compare(storage.decode(blobs.fetch(checksum)), fresh, precision)
    except blobs.CorruptTable:
        data = storage.encode(fresh)
    if blobs.checksum(data) != checksum:
        return _DAMAGED, False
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
        Finding(subject, _DAMAGED, False)
        for subject, checksum in checksums.items()
        if not blobs.is_intact(checksum)
    ]
