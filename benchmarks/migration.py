"""A projection of 1,100 simulated territories, with every kind of migration that costs time."""

import resource
import time

import numpy as np
import pandas as pd

from projections.ages import age_labels
from projections.plan import compute
from projections.revision import Revision
from tests.projections import invented

TERRITORIES, NEIGHBOURS = 1100, 30


def simulated() -> Revision:
    """Flows by sex and age to each one's neighbours, net targets, and rates of emigration."""
    rng, ages = np.random.default_rng(1), age_labels(90, 5)
    codes, sizes = [f"T{n}" for n in range(TERRITORIES)], rng.lognormal(5, 1, TERRITORIES)
    origins = np.repeat(np.arange(TERRITORIES), NEIGHBOURS)
    steps = np.r_[-NEIGHBOURS // 2 : 0, 1 : NEIGHBOURS // 2 + 1]
    destinations = (origins + np.tile(steps, TERRITORIES)) % TERRITORIES
    expected = np.sqrt(sizes[origins] * sizes[destinations]) * 8 / NEIGHBOURS / (2 * len(ages))
    flows = pd.DataFrame(
        {"origin": np.take(codes, origins), "destination": np.take(codes, destinations)}
    ).assign(value=expected)
    for members in ({"sex": invented.SEXES}, {"age": ages}):
        flows = flows.merge(pd.DataFrame(members), how="cross")
    people = invented.grouped(invented.people(sizes), ages)[:, None]
    frames = invented.frames(departments=False) | {
        "departments": pd.DataFrame({"department": codes, "name": codes}),
        "population": invented.frame(
            people, department=codes, year=[2020], sex=invented.SEXES, age=ages
        ),
        "migration_flows": flows.assign(value=rng.poisson(flows["value"]).astype(float)),
        "net_internal_migration_rate": invented.frame(
            rng.normal(0, 3, (TERRITORIES, 2)), department=codes, year=[2020, 2050]
        ),
        "international_emigration_rates": invented.frame(
            rng.uniform(0, 0.01, (TERRITORIES, 1)), department=codes, age=["0+"]
        ),
    }
    settings = {"internal_model": "origin_destination", "immigration_total": 100_000}
    return invented.revision(frames, horizon=2050, migration=settings)


def main() -> None:
    revision = simulated()
    marks = [("Start", time.process_time())]
    compute(revision, progress=lambda stage: marks.append((stage.en, time.process_time())))
    ends = [*(at for _, at in marks[1:]), time.process_time()]
    print(f"{len(revision.frames['migration_flows']):,} rows of flows, from 2020 to 2050.\n")
    print("| stage | CPU seconds |\n|---|---|")
    for (stage, start), end in zip(marks, ends, strict=True):
        if end - start >= 0.1:
            print(f"| {stage} | {end - start:.1f} |")
    print(f"| All | {ends[-1] - marks[0][1]:.1f} |")
    print(f"\nPeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.1f} GB")
