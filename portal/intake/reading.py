"""Read a person's file as a checked, tidy input."""

import io
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from portal.intake.problems import refusal
from projections.catalogue.registry import INPUT_KINDS
from projections.report import Note
from projections.territory import URUGUAY, Territory
from projections.text import Text


@dataclass(frozen=True)
class Reading:
    frame: pd.DataFrame
    notes: list[Note]


def read(
    kind: str,
    data: bytes,
    *,
    filename: str,
    territory: Territory = URUGUAY,
    choices: Mapping[str, str] | None = None,
) -> Reading:
    spec = INPUT_KINDS[kind]
    try:
        frame = pd.read_csv(io.BytesIO(data), dtype=str, keep_default_na=False)
        keys = [n for n in ("scenario", *(d.name for d in spec.dimensions)) if n in frame]
        values = [c.name for c in spec.columns if c.name in frame or c.required]
        for c in spec.columns:
            if c.name in values and not c.is_text:
                frame[c.name] = [float(v or "nan") for v in frame[c.name]]
        for d in spec.dimensions:
            if d.scale in ("year", "month") and d.name in frame:
                frame[d.name] = frame[d.name].astype(int)
    except (ValueError, KeyError) as error:
        raise refusal(Text("Unreadable: {e}", "Ilegible: {e}"), e=str(error)) from None
    for name in ("age", "sex"):
        if name in keys and (unknown := frame[name] == "unknown").any():
            rest = [frame[k] for k in keys if k != name]
            known = frame["value"].where(~unknown, 0).groupby(rest).transform("sum")
            frame["value"] *= (frame["value"].groupby(rest).transform("sum") / known).fillna(1)
            frame = frame[~unknown]
    return Reading(frame[keys + values].reset_index(drop=True), [])
