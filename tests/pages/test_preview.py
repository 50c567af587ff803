import pytest

from portal.pages import preview
from tests.pages.reading import spanish
from tests.pages.simulated import simulated
from tests.support import make_editor, store_revision


@pytest.fixture
def draft(db, everything):
    return store_revision(slug="secret", **everything)


def test_only_signed_in_staff_see_a_preview(draft, client, django_user_model):
    address = preview.address(draft)
    assert client.get(address).url.startswith("/admin/login/")
    client.force_login(django_user_model.objects.create_user("reader"))
    assert client.get(address).url.startswith("/admin/login/")


def test_a_draft_is_not_public_even_after_it_was_previewed(draft, client):
    client.force_login(make_editor())
    assert client.get(preview.address(draft)).status_code == 200
    hidden, absent = (client.get(f"/revisions/{slug}/") for slug in ("secret", "absent"))
    assert hidden.status_code == 404
    assert hidden.text.replace("secret", "absent") == absent.text
    for address in ("/", "/revisions/", "/compare/", "/sitemap.xml", "/feed.xml"):
        assert "secret" not in client.get(address).text


def test_a_preview_is_marked_uncached_and_keeps_its_links_inside(draft, client, read):
    client.force_login(make_editor())
    inside, start = f"/admin/preview/{draft.pk}/", preview.address(draft, "en")
    linked = {href for href, _ in read(start).links if href.startswith("/")}
    alike = {href for href in linked if "/departments/UY-" in href or href.endswith("view=chart")}
    for address in (start, min(alike), max(alike), *(linked - alike)):
        page = read(address)
        assert {"Preview, for staff only.", "Vista previa, solo para el personal."} & set(
            page.pieces
        )
        assert [a for a in page.addresses if not a.startswith((inside, "#", "/static/"))] == []
    assert "no-store" in client.get(start)["Cache-Control"]
    assert client.get(inside + "revisions/secret/tables/births/choose/").url.startswith(inside)


def test_a_previewed_correction_shows_its_own_figures(publish, client, read):
    published = publish("r").table("population").sel(department="UY", year=2030).sum()
    draft = store_revision(slug="r", **simulated(["population"], scale=2))
    client.force_login(make_editor())
    page = read(preview.address(draft))
    assert spanish(2 * published) in page.pieces
    assert read(page.link("Comparar con la versión anterior")).row("2030")[-1] == "+100,00"
    assert spanish(published) in read("/revisions/r/").pieces
