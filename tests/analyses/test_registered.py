"""One registration is all that the site and the report need to show an analysis."""

import sys
from importlib.util import find_spec, module_from_spec

import pytest

from portal.analyses import registered
from portal.pages import preview
from portal.pages.figures.downloads import file_response
from portal.pages.figures.figure import figure
from portal.pages.figures.scenarios import scenario_table
from portal.pages.frame import responses
from portal.pages.registry import MethodSection, Page, Presentation
from portal.pages.visits.source import Source
from portal.reports.composing import compose
from portal.reports.document import Heading
from projections.text import Text
from tests import support
from tests.pages import reading
from tests.pages.simulated import simulated
from tests.reports.documents import prose

CRADLES = Text("Cradles", "Cunas")
WHOLE = {"department": "total", "sex": "total"}


def has_births(source):
    return "births" in source.tables


def cradles(visit, slug):
    source = Source.asked(visit, slug)
    context = {"others": [figure(source, "births", WHOLE, title="Cradles needed")]}
    return responses.render(visit, "home", context, source=source)


def cradles_file(visit, slug, format):
    source = Source.asked(visit, slug)
    return file_response(scenario_table(source, "births", WHOLE), [source], "cradles", format)


INVENTED = Presentation(
    pages=[Page("cradles", cradles, CRADLES, has_births, download=cradles_file)],
    place_figures={"cots": lambda source, place, year: figure(source, "births", WHOLE)},
    method=[MethodSection(CRADLES, lambda facts: [Text("One a birth.", "Una por nacimiento.")])],
    findings=lambda facts: ["Cradles are few."],
    chapters=[lambda facts: [Heading("The cradles")]],
    annex=lambda facts: [Heading("Every cradle", 2)],
)


@pytest.fixture
def release(db, monkeypatch, settings):
    monkeypatch.setattr(registered, "PRESENTATIONS", [*registered.PRESENTATIONS, INVENTED])
    # Routes are made on import, so they are made again.
    for name in ("portal.pages.urls", "portal.staff.urls", "portal.urls"):
        spec = find_spec(name)
        spec.loader.exec_module(fresh := module_from_spec(spec))
        monkeypatch.setitem(sys.modules, name, fresh)
    settings.ROOT_URLCONF = fresh
    return support.publish_revision(slug="sim", **simulated(["population", "births"]))


def test_its_page_menu_images_and_sitemap_follow(release, client):
    overview = reading.Page(client.get("/revisions/sim/"))
    assert "Cunas Una por nacimiento." in overview.text
    assert overview.link("Cunas") == "/revisions/sim/cradles/"
    page = reading.Page(client.get("/en/revisions/sim/cradles/"))
    assert 'aria-current="page">Cradles<' in page.html
    assert "Cradles needed" in client.get(page.link("SVG")).text
    assert "Cradles needed" in client.get("/embed/revisions/sim/cradles/others-1/").text
    assert client.get("/revisions/sim/cradles.csv").text.startswith("Año,")
    assert "/departments/UY-SA/cots.png" in client.get("/revisions/sim/departments/UY-SA/").text
    assert "/en/revisions/sim/cradles/" in client.get("/sitemap.xml").text

    support.publish_revision(slug="other", **simulated(["population"]))
    assert "other/cradles/" not in client.get("/revisions/other/").text


def test_staff_can_preview_it(release, client):
    client.force_login(support.make_editor(), "django.contrib.auth.backends.ModelBackend")
    address = preview.address(support.version_of(release)) + "cradles/"
    assert "Cradles needed" in client.get(address).text


def test_its_method_finding_chapter_and_annex_follow(release):
    told = prose(compose(release, "en"))
    parts = ["Cradles are few.", "Cradles One a birth.", "The cradles", "Every cradle"]
    assert sorted(parts, key=told.index) == parts
