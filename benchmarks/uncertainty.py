"""The probabilistic projection: the fit, the batched kernel beside leapfrog, and a whole run."""

import datetime
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.projection import FOLDERS, ROOT
from projections.ages import Array, age_labels
from projections.analyses.projection.model import Model
from projections.analyses.uncertainty.batch import Batch
from projections.analyses.uncertainty.parts import LARGEST_CHUNK
from projections.methods.convergence import effective_size
from projections.methods.young_cohorts import turned
from projections.timeline import Timeline
from tests.paths import DATA
from validation.uncertainty import fitted

YEARS, AGES, FERTILE = 50, 81, slice(15, 50)
BATCH, TRAJECTORIES = LARGEST_CHUNK, 10_000
EVERYTHING = 'model = "calibrated"\ncomponents = ["fertility", "mortality", "migration"]\n'


def main() -> None:
    print("| probabilistic projection | target | measured |\n|---|---|---|")
    whole_run("", "the UN's fertility", 60)
    whole_run(EVERYTHING, "all three components", 90)
    if DATA.is_dir():
        five_year_fit()
    beside_leapfrog()


def five_year_fit() -> None:
    start = time.perf_counter()
    _, chains = fitted(2019)
    seconds, size = time.perf_counter() - start, min(map(effective_size, chains))
    print(
        "| Read and fit the five-year panel: least effective sample size | 400 in 20 s "
        f"| {size:.0f} in {seconds:.1f} s |"
    )


def whole_run(chosen: str, what: str, target: int) -> None:
    """As a user runs it: a broker, a worker, and every part's arrays through the database."""
    source = next(folder for folder in FOLDERS if folder.is_dir())
    with tempfile.TemporaryDirectory() as home:
        folder = Path(
            shutil.copytree(source, Path(home, "revision"), copy_function=shutil.copyfile)
        )
        with (folder / "revision.toml").open("a", encoding="utf-8") as settings:
            settings.write(f"\n[uncertainty]\ntrajectories = {TRAJECTORIES}\n{chosen}")
        elsewhere = ("DATABASE_URL", "REDIS_URL")
        environment = {k: v for k, v in os.environ.items() if k not in elsewhere}
        command = [sys.executable, str(ROOT / "manage.py"), "load", str(folder), "--slug", "bench"]
        start, peak = time.perf_counter(), 0.0
        log, environment["COHORTE_HOME"] = Path(home, "load.log"), home
        with (
            log.open("wb") as output,
            subprocess.Popen(command, env=environment, stdout=output, stderr=output) as load,
        ):
            while load.poll() is None:
                peak = max(peak, _megabytes(load.pid))
                time.sleep(0.25)
        seconds = time.perf_counter() - start
        if load.returncode:
            sys.exit(log.read_text())
    name = (
        f"`load` of `{source.name}` with {TRAJECTORIES:,} trajectories of {what}, with departments"
    )
    print(f"| {name} | {target} s | {seconds:.1f} s |")
    print(f"| Its processes' resident memory, added up, at its peak | 2,000 MB | {peak:,.0f} MB |")


def _megabytes(root: int) -> float:
    """Of a process and all that descend from it. Pages that they share count once for each."""
    listing = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,rss="], text=True)
    rows = [tuple(map(int, line.split())) for line in listing.splitlines()]
    family = {root}
    while more := {pid for pid, parent, _ in rows if parent in family} - family:
        family |= more
    return sum(size for pid, _, size in rows if pid in family) / 1024


def beside_leapfrog() -> None:
    """Both get one region, two sexes, 81 ages, 50 steps, migration and a path of fertility.

    Both work out births and deaths by age in every step, and return everyone by sex and single age.
    Leapfrog takes one trajectory a call and carries every cohort; the batch carries the older
    cohorts once for all its trajectories, and that time is counted. They take turns, and the best
    of nine is kept.
    """
    try:
        import leapfrog_py
    except ImportError:
        print("| Kernel beside leapfrog | 8× | needs requirements-bench.txt |")
        return
    model = _simulated_model()
    scale = 1 + 0.02 * np.random.default_rng(1).standard_normal((YEARS, 1, BATCH)).cumsum(axis=0)
    inputs = [_for_leapfrog(model, path) for path in scale[:, 0].T]

    # Set aside once, as the allocator hands leapfrog the same memory call after call.
    everyone = np.zeros((YEARS, AGES, 1, 2, BATCH))

    def leapfrog(kept: range) -> Array:
        years = [2020 + step + 1 for step in kept]
        for parameters in inputs:
            state = leapfrog_py.run_model(parameters, "DemographicProjection", years)
        return state["p_totpop"][..., -1]

    def batched(kept: range) -> Array:
        batch = Batch(model, 0)
        for step, outcome in enumerate(batch.outcomes(scale)):
            if step in kept:
                young, own = turned(outcome.country.population), everyone[step]
                own[: len(young)] = young
                own[len(young) :] = turned(batch.central[step].country.population[None])[
                    len(young) :
                ]
        return everyone[-1, :, 0, :, -1]

    last = range(YEARS - 1, YEARS)
    for name, kept in (("returning every year", range(YEARS)), ("returning the last year", last)):
        turns = [[_microseconds(run, kept) for run in (leapfrog, batched)] for _ in range(9)]
        theirs, ours = np.min(turns, axis=0)
        print(
            f"| A trajectory of {YEARS} years, {name}: leapfrog-py against the batched kernel "
            f"| 8× | {theirs:.0f} µs against {ours:.1f} µs, {theirs / ours:.1f}× |"
        )
    gap = np.abs(batched(last) / leapfrog(last) - 1).max()
    print(f"| Largest difference between their last years' cells | | {100 * gap:.2g}% |")


def _microseconds(run: Callable[[range], Array], kept: range) -> float:
    """Processor time for each trajectory of a batch."""
    start = time.process_time()
    run(kept)
    return 1e6 * (time.process_time() - start) / BATCH


def _simulated_model() -> Model:
    ages = np.arange(AGES)
    survival = np.exp(-np.outer([1.3, 0.8], 0.0004 + 3e-5 * np.exp(0.095 * ages)))
    fertility = np.zeros(AGES)
    fertility[FERTILE] = np.exp(-(((ages[FERTILE] - 28) / 6) ** 2) / 2)
    migration = np.outer([-60, -50], np.exp(-(((ages - 27) / 12) ** 2)))

    def every_year(array: Array) -> Array:
        return np.tile(array, (YEARS, 1, *[1] * array.ndim))

    return Model(
        timeline=Timeline(datetime.date(2020, 1, 1), 2020 + YEARS, 2020 + YEARS, 1),
        regions=["simulated"],
        ages=age_labels(AGES - 1),
        base=25_000 * survival.cumprod(axis=-1)[None],
        survival=every_year(survival),
        fertility=every_year(1.6 * fertility / fertility.sum()),
        sex_ratio_at_birth=np.full((YEARS, 1), 1.05),
        net_migration=every_year(migration),
        leaving=None,
        destinations=None,
        timing="end",
        consistency="scale",
    )


def _for_leapfrog(model: Model, scale: Array) -> dict[str, object]:
    def by_year(steps: Array) -> Array:
        """Its arrays are ours reversed, in Fortran's order, and start with the base year."""
        return np.asfortranarray(np.concatenate([steps[:1], steps]).T)

    survival, fertility = model.survival[:, 0], model.fertility[:, 0, FERTILE] * scale[:, None]
    return {
        "projection_start_year": 2020,
        "projection_period": "calendar",
        "t_ART_start": 0,
        "hts_per_year": 1,
        "basepop": np.asfortranarray(model.base[0].T),
        "Sx": by_year(np.concatenate([survival, survival[..., -1:]], axis=-1)),
        "netmigr_adj": by_year(model.net_migration[:, 0]),
        "asfr": by_year(fertility),
        "tfr": by_year(fertility.sum(axis=-1)),
        "births_sex_prop": by_year(np.tile([1.05 / 2.05, 1 / 2.05], (YEARS, 1))),
    }
