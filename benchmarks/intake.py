"""Time and memory to read a simulated population file, at a real size and at ten times that."""

import io
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import xlsxwriter

from portal.intake.reading import Reading, read
from projections.ages import age_labels
from projections.territory import URUGUAY

YEARS = 16
"""With 19 departments, two sexes and 19 age groups, the size of Revisión 2013's input."""
AGES = age_labels(90, 5)
SEXES = ("Hombres", "Mujeres")
REPEATS = 3


def _count(*position: int) -> float:
    return 5000 + hash(position) % 999_983 / 997


def long_csv(years: range) -> bytes:
    cells = product(enumerate(URUGUAY.codes), years, enumerate(SEXES), enumerate(AGES))
    rows = (
        f"{code},{year},{sex},{age},{_count(d, year, s, a)}\n"
        for (d, code), year, (s, sex), (a, age) in cells
    )
    return "".join(["department,year,sex,age,value\n", *rows]).encode()


def _sheet(department: int, years: range) -> Iterator[list]:
    yield ["Edad", *years]
    for s, sex in enumerate(SEXES):
        block = [[_count(department, year, s, a) for year in years] for a in range(len(AGES))]
        yield [sex, *map(sum, zip(*block, strict=True))]
        yield from ([age, *counts] for age, counts in zip(AGES, block, strict=True))


def workbook(years: range) -> bytes:
    """A sheet for each department, years across, and a block with its total for each sex."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for position, department in enumerate(URUGUAY.departments):
            sheet = book.add_worksheet(department.name)
            for row, cells in enumerate(_sheet(position, years)):
                sheet.write_row(row, 0, cells)
    return out.getvalue()


def _seconds(work: Callable[[], Reading]) -> tuple[float, float]:
    clock, cpu = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - clock, time.process_time() - cpu


def main() -> None:
    print(f"Simulated files; best of {REPEATS}. CPU and memory (the peak of Python's allocations)")
    print("leave out the short-lived process that unpacks a workbook.\n")
    print("| file | rows | MB | seconds | CPU seconds | µs a row | peak MB |")
    print("|---|---:|---:|---:|---:|---:|---:|")
    for (name, make), times in product({"CSV": long_csv, "XLSX": workbook}.items(), (1, 10)):
        data = make(range(1900, 1900 + YEARS * times))
        work = partial(read, "population", data, filename="population")
        clock, cpu = map(min, zip(*(_seconds(work) for _ in range(REPEATS)), strict=True))
        tracemalloc.start()
        rows = len(work().frame)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(
            f"| {name}, {times}× | {rows:,} | {len(data) / 2**20:.1f} | {clock:.2f} | {cpu:.2f} "
            f"| {1e6 * clock / rows:.0f} | {peak / 2**20:.0f} |"
        )
