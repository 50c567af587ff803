"""Without signing in, a site with unpublished work answers exactly as one without it.

Every route of the URLconf is asked the same questions before and after the work exists. A new
route is walked by itself; one with a new parameter fails until `values_for` has values for it.
"""

import datetime
import io
import itertools
import re
import zipfile

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve
from django.utils import timezone
from django.utils.regex_helper import normalize

from portal.api.px.saved import SavedQuery
from portal.pages import preview
from portal.revisions import actions
from portal.revisions.actions import commentary, office
from portal.revisions.caching.cache import cache
from portal.revisions.models import Version
from portal.revisions.office.models import OfficePage
from portal.staff.templatetags.staff import at
from portal.staff.versions.public_address import public_url
from portal.tables.formats import FORMATS
from tests import support
from tests.staff.helpers import EXAMPLE

SECRET = "Reservadísimo"
HIDDEN = ("borrador", "revisada", "embargada")
SLUGS = ("publica", *HIDDEN)
OPEN_TO_ALL = ("/admin/login/", "/admin/language/")
QUERIES = ("", "?version=2", "?scenario=oculto")
COMPARISONS = ("?a=publica&b=publica@2", *(f"?a={slug}" for slug in HIDDEN))
UNREVERSIBLE = {r"(?:api/v1|px/v2)(?:/|\Z)": "api/v1/embargada"}
SMALL = {"horizon": 2014, "department_horizon": 2013, "example": False}


def values_for(first_pk):
    tables = [f"{slug}.births" for slug in (*HIDDEN, "publica.v2")] + ["publica.births.oculto"]
    return {
        "slug": SLUGS,
        "id": [*tables, "agg_by5.embargada.population", "agg_by5.publica.v2.population"],
        "previewed": range(first_pk + 3, first_pk + 5),
        "number": [1, 2],
        "format": sorted({one.extension for one in FORMATS.values()}),
        "extension": ["csv"],
        "chart": ["leading"],
        "image": ["svg"],
        "document": ["pdf"],
        "table": ["births"],
        "name": ["births"],
        "kind": ["tfr"],
        "query": [SavedQuery.of({"tableId": tables[2], "selection": {"selection": []}}).id],
        "filename": ["nota.txt"],
        "page": ["reservada"],
        "code": ["UY-MO"],
        "app_label": ["revisions"],
        "url": ["anything"],
        **dict.fromkeys(("pk", "addition", "object_id", "content_type_id"), (1,)),
    }


def routes(patterns=None, prefix=""):
    for one in get_resolver().url_patterns if patterns is None else patterns:
        regex = prefix + one.pattern.regex.pattern.removeprefix("^")
        if isinstance(one, URLResolver):
            yield from routes(one.url_patterns, regex)
        else:
            yield regex, one.callback


def addresses(regex, values):
    if regex in UNREVERSIBLE:
        return ["/" + UNREVERSIBLE[regex]]
    template, names = normalize(regex)[0]
    assert set(names) <= set(values), f"Give values for the parameters of {regex}"
    if regex.startswith("admin/"):
        values = values | {"slug": ["publica", "embargada"], "id": [1]}
    chosen = itertools.product(*(values[name] for name in names))
    return ["/" + template % dict(zip(names, one, strict=True)) for one in chosen]


def requests_to(address):
    if address.startswith("/admin/"):
        return [("GET", address), ("POST", address)]
    queries = ("",) if any(slug in address for slug in HIDDEN) else QUERIES
    queries += COMPARISONS if "/compare/" in address else ()
    posts = [("POST", address)] if address.startswith("/px/") else []
    return [("GET", address + query) for query in queries] + posts


def answer(client, method, address):
    """All that a visitor can see of a response, but for its random tokens and the time of day."""
    response = client.generic(method, address, "{}" if method == "POST" else "", "application/json")
    body = response.getvalue()
    if zipfile.is_zipfile(io.BytesIO(body)):
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            body = b"".join(map(archive.read, archive.namelist()))
    body = re.sub(rb'name="csrfmiddlewaretoken" value="\w+"', b"", body)
    varying = ("Date", "Expires", "X-Request-ID")
    headers = {name: value for name, value in response.items() if name not in varying}
    return response.status_code, headers, body


def walk(requests):
    client = Client()
    return {request: answer(client, *request) for request in requests}


def prepare_in_secret(editor, approver):
    """A draft, one in review, and two under embargo: a new revision and a correction."""
    own = {"scenario": {"oculto": {"title": SECRET}}, "title": SECRET, "description": SECRET}
    versions = [
        support.store_revision(support.revision_in(EXAMPLE), slug, note=SECRET, **SMALL, **own)
        for slug in (*HIDDEN, "publica")
    ]
    office.save_page(
        page=OfficePage(slug="reservada", title=SECRET, body=SECRET), actor=editor.user
    )
    for version in versions:
        by = {"version": version, "actor": editor.user}
        said = {"key_messages": f"**{SECRET}**", "sources": {"tfr": (f"*{SECRET}*", "")}}
        commentary.save_texts(**said, **by)
        commentary.attach(filename="nota.txt", data=SECRET.encode(), title=SECRET, **by)
    tomorrow = timezone.now() + datetime.timedelta(days=1)
    for version in versions[1:]:
        actions.submit(version=version, actor=editor.user)
    for version in versions[2:]:
        actions.approve(version=version, actor=approver.user, release_at=tomorrow)
    for version in versions:
        # Staff look at it first, which fills whatever caches there are.
        for address in (at(version, "review"), preview.address(version)):
            seen = approver.get(address)
            assert SECRET in seen.text and "no-store" in seen["Cache-Control"]
        assert f"<strong>{SECRET}</strong>" in seen.text and f"<em>{SECRET}</em>" in seen.text
        assert approver.get(at(version, "attachment", "nota.txt")).content == SECRET.encode()
        approver.get(public_url(version))
    return versions


@pytest.mark.django_db
def test_nothing_unpublished_can_be_reached_or_told_from_nothing(editor, approver):
    support.publish_folder(EXAMPLE, "publica", **SMALL)
    values = values_for(Version.objects.get().pk)
    by_route = {}
    for regex, callback in routes():
        found = addresses(regex, values)
        reached = {resolve(address).func for address in found}
        assert callback in reached or regex.startswith("admin/"), f"{regex} was not reached"
        by_route[regex] = [request for address in found for request in requests_to(address)]
    requests = [*itertools.chain(*by_route.values()), ("GET", "/healthz")]
    before = walk(requests)

    cache.clear()  # Or the second walk would only replay the first.
    versions = prepare_in_secret(editor, approver)
    assert [version.pk for version in versions[2:]] == list(values["previewed"])
    after = walk(requests)

    assert [request for request in requests if before[request] != after[request]] == []
    for (_method, address), (status, headers, body) in after.items():
        assert status < 500 and SECRET.encode() not in body, address
        if address.startswith("/admin/") and address not in OPEN_TO_ALL:
            assert status == 302 and headers["Location"].startswith("/admin/"), address

    # The questions were the right ones: after the release, the same routes answer otherwise.
    for version in versions[2:]:
        actions.publish(version=version, actor=approver.user)
    for regex, own in by_route.items():
        if not regex.startswith("admin/") and re.search(
            r"<slug>|<id>|<query>|\.xml|compare", regex
        ):
            assert any(answer(Client(), *request) != after[request] for request in own), regex
