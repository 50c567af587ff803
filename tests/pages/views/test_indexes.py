from xml.etree import ElementTree

from portal.revisions import actions
from tests.support import version_of

PASTED = "uno\x0bdos\x01\x1f\ufffe"


def test_the_feed_survives_what_was_pasted_into_frozen_text(publish, client, settings):
    settings.COHORTE_OFFICE_NAME = PASTED + "\udc80"
    publish("r", ["births"], title=PASTED)
    publish("r", ["births"], note=PASTED)
    actions.withdraw(version=version_of(publish("gone", ["births"])), note=PASTED, actor=None)
    feed = ElementTree.fromstring(client.get("/feed.xml").content)
    assert feed.findtext("{*}author/{*}name") == "uno\ndos"
    assert [each.text for each in feed.findall(".//{*}summary")].count("uno\ndos") == 2
    assert len(ElementTree.fromstring(client.get("/sitemap.xml").content))
