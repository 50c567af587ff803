"""Inputs of any shape from the simulated country, and how far an estimate is from its truth."""

import numpy as np

from validation import simulated_sources
from validation.estimates import run, worst
from validation.simulated import CENSUSES, truth

HYPOTHESES = {
    "fertility": {"method": "constant"},
    "mortality": {"method": "constant", "smoothing": "none"},
}


def summed(frame, *dims):
    kept = [column for column in frame if column not in (*dims, "value")]
    return frame.groupby(kept, as_index=False, sort=False)["value"].sum()


def in_fives(frame):
    first = frame["age"].str.rstrip("+").astype(int).clip(upper=85) // 5 * 5
    return summed(frame.assign(age=[f"{a}-{a + 4}" if a < 85 else "85+" for a in first]))


def given(*kinds, dates=CENSUSES[1:], national=False):
    """Flawless censuses, the registers and the other inputs named."""
    frames = simulated_sources.frames()
    frames["censuses"] = simulated_sources.censuses(flawless=True).query("date in @dates")
    frames = {
        kind: frames[kind] for kind in ("departments", "censuses", "births", "deaths", *kinds)
    }
    if national:
        frames |= {
            kind: summed(frames[kind], "department") for kind in ("censuses", "births", "deaths")
        }
    return frames


def estimate(frames, top=None, **changes):
    chosen = {"birth_omission": {2000: 2.5}} | changes
    return run({"country_code": "SIM", "estimates": chosen} | (top or {}), frames)


def off_truth(result, years=range(2004, 2012), *, departments=False):
    totals = result.tables["population"].sel(year=list(years)).values.sum((2, 3)).T
    true = np.stack([truth(year).sum((1, 2)) for year in years])
    return worst(totals[:, 1:], true) if departments else worst(totals[:, 0], true.sum(axis=1))
