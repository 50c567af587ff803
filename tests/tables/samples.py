"""Simulated tables of every kind in the catalogue, and readers for what is written from them."""

import datetime
import io
import itertools
import json
import zipfile
from functools import cache

import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import xarray as xr

from portal.tables.download import Download
from portal.tables.provenance import Provenance
from portal.tables.selection import select
from projections.ages import age_labels
from projections.analysis import table
from projections.basis import ADJUSTED, MODELLED, PROJECTED, Basis
from projections.catalogue.registry import TABLES
from projections.finishing import finish
from projections.territory import Department, Territory
from projections.text import Text

PERIOD = Text("On 30 June of each year", "Al 30 de junio de cada año")
TERRITORY = Territory(
    "UY",
    "Uruguay",
    (
        Department("UY-MO", "Montevideo"),
        Department("UY-SA", "Salto"),
        Department("UY-SJ", "San José"),
    ),
    {Department("INT", "Interior"): ("UY-SA", "UY-SJ")},
)
PROVENANCE = {
    "slug": "prueba",
    "number": 2,
    "title": Text("Simulated revision", "Revisión simulada"),
    "published": datetime.date(2026, 3, 1),
    "is_example": False,
    "office": "Oficina",
    "licence_name": "CC BY 4.0",
    "licence_url": "https://creativecommons.org/licenses/by/4.0/",
    "url": "https://example.org/prueba",
}


def sample(name="population", *, territory=TERRITORY, last_estimate=2021, **members):
    """Years 2020 to 2024; the departments end in 2023. Counts add up to the country until then."""
    spec = TABLES[name]
    usual = {
        "department": [territory.code, *territory.codes],
        "year": range(2020, 2025),
        "question": ["65+ > 800000", "female total > 2000000"],
        "age": age_labels(100) if name == "population" else age_labels(20, 5),
    }
    coords = {
        d.name: list(members.get(d.name, usual.get(d.name, list(d.members)[:4])))
        for d in spec.dimensions
    }
    values = np.random.default_rng(7).uniform(1, 1000, [len(each) for each in coords.values()])
    array = table(name, values, last_estimate=last_estimate, period=PERIOD, **coords)
    if territory.code in coords.get("department", ()) and len(coords["department"]) > 1:
        parts = array.drop_sel(department=territory.code)
        array.loc[{"department": territory.code}] = parts.sum("department")
        exists = (array.department == territory.code) | (array.year < coords["year"][-1])
        array = array.where(exists)
    return finish({name: array}, territory)[name]


@cache
def every_table():
    return {name: sample(name) for name in TABLES}


def download(
    array,
    filters=None,
    *,
    language="es",
    naming="codes",
    with_status=False,
    with_basis=False,
    **source,
):
    provenance = Provenance(**PROVENANCE | source)
    return Download(
        select(array, filters or {}), provenance, language, naming, with_status, with_basis
    )


def cells_of(array):
    """What a reader should find: every cell that exists, by its members as text."""
    series = array.to_series().dropna()
    return {tuple(map(str, key)): value for key, value in series.items()}


def cells_in(frame, dims, value="value"):
    frame = frame.dropna(subset=[value])
    keys = frame[list(dims)].astype(str).itertuples(index=False, name=None)
    cells = dict(zip(keys, frame[value].astype(float), strict=True))
    assert len(cells) == len(frame), "a cell is there twice"
    return cells


def read_csv(data, **options):
    return pd.read_csv(io.BytesIO(data), **options)


def read_parquet(data):
    return pq.read_table(io.BytesIO(data))


def read_zip(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def read_workbook(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def jsonstat_cells(document):
    document = json.loads(document) if isinstance(document, bytes) else document
    indexes = [document["dimension"][dim]["category"]["index"] for dim in document["id"]]
    assert document["size"] == [len(index) for index in indexes]
    keys = itertools.product(*(sorted(index, key=index.get) for index in indexes))
    pairs = zip(keys, document["value"], strict=True)
    return {key: value for key, value in pairs if value is not None}


def grid_cells(sheet):
    """A sheet's figures by the set of headings beside and above each, found by its frozen panes."""
    corner = sheet[sheet.freeze_panes]
    left, rows = corner.column - 1, list(sheet.iter_rows(min_row=6, values_only=True))
    heads, body = rows[: corner.row - 6], rows[corner.row - 6 :]
    return [
        ({str(word) for word in (*row[:left], *(head[column] for head in heads))}, value)
        for row in body
        for column, value in enumerate(row)
        if column >= left and value is not None
    ]


def before_basis(array):
    """As a release before 0.3.0 stored it."""
    old = array.copy()
    del old.attrs["basis"]
    return old


@cache
def registered_deaths():
    """Given by sex and in two age groups for 2019, and as a total for 2020. 2021 is modelled.

    Salto's are modelled in every past year, and 2022 is projected.
    """
    ages, years = ["0-4", "5-9", "10+"], range(2019, 2023)
    places = [TERRITORY.code, *TERRITORY.codes]
    coords = {"department": places, "year": list(years), "sex": ["male", "female"], "age": ages}
    values = np.random.default_rng(7).uniform(1, 1000, [4, 4, 2, 3])
    values[0] = values[1:].sum(axis=0)
    values[1:, -1] = np.nan
    levels = np.tile([ADJUSTED, ADJUSTED, MODELLED, PROJECTED], (4, 1))
    given = np.zeros((4, 4, 2, 4), bool)
    given[:, 0, :, [0, 2, 3]] = given[:, 1, 1, [0, 3]] = True
    levels[2, :3], given[2] = MODELLED, False
    cells = xr.DataArray(levels, {"department": places, "year": list(years)})
    array = table("annual-deaths", values, last_estimate=2021, period=PERIOD, **coords)
    array = array.assign_attrs(basis=Basis(cells, given, ages))
    return finish({"annual-deaths": array}, TERRITORY)["annual-deaths"]
