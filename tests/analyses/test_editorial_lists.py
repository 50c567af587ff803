"""A page's own choice of settings, tables or indicators names only those that exist."""

import re

from portal.pages.about import hypotheses
from portal.pages.figures import headlines
from portal.pages.selections import defaults
from portal.pages.views import overview
from portal.reports.chapters import territories
from portal.staff.comparing import compared_runs, with_published
from portal.staff.hypotheses.scenarios import PRESETS
from portal.staff.hypotheses.schema import ON_THEIR_OWN_PAGES
from portal.staff.workbench import form
from portal.staff.workbench.benches import BENCHES
from projections.catalogue.registry import TABLES
from projections.indicators import INDICATORS
from projections.settings import FIELDS
from tests.paths import ROOT

INDICATOR = re.compile(r'(?:"indicator": |\bindicator=|\.indicator\(|\bmeasures\[)"(\w+)"')


def test_settings():
    named = {*hypotheses._FRAME, *hypotheses._BY_DEPARTMENT, *with_published._WORDING}
    named |= {*ON_THEIR_OWN_PAGES, *(f"mortality.{key}" for key in form._INSTEAD_OF)}
    for preset in PRESETS.values():
        named |= {*preset.sets, *filter(None, [preset.asks])}
    for bench in BENCHES.values():
        keys = (bench.path, *bench.beside, *(key for shape in bench.shapes for key in shape.keys))
        named |= {f"{bench.section}.{key}" for key in keys}
    assert named <= FIELDS.keys()


def test_tables_and_their_members():
    assert {*overview._FEATURED, *compared_runs._TABLES} <= TABLES.keys()
    for table, filters in (*headlines._WANTED, *defaults._PREFERRED.items()):
        dimensions = {dimension.name: dimension for dimension in TABLES[table].dimensions}
        for name, terms in filters.items():
            if members := dimensions[name].members:
                assert set(re.split(r",|\.\.", terms)) <= {*members, "all", "total"}, table


def test_indicators():
    sources = (path.read_text("utf-8") for path in (ROOT / "portal").rglob("*.py"))
    named = {code for source in sources for code in INDICATOR.findall(source)}
    assert len(named) > 5
    assert {*named, *territories._INDICATORS} <= INDICATORS.keys()
