"""Correction and withdrawal notes, from the form to every place where the public reads them."""

import pytest
from django.db import IntegrityError, transaction

from portal.revisions import actions
from portal.revisions.models import Version
from portal.staff.templatetags.staff import at
from tests import support
from tests.revisions import invented
from tests.staff.helpers import form_with, press

API = "/api/v1/revisions/simulada/"


@pytest.mark.parametrize("english", ["Births were <wrong>", ""])
def test_each_reader_gets_the_note_in_their_language(english, administrator, client):
    def publish(version):
        support.add_results(version)
        actions.publish_as_operator(version=version, edition=version.edition)

    def read_everywhere(pages, requests):
        for prefix, language in (("", "es"), ("/en", "en")):
            own, other = ("Births", "Faltaban") if english and prefix else ("Faltaban", "Births")
            answers = [client.get(prefix + page) for page in pages]
            answers += [client.get(f"{API}{request}lang={language}") for request in requests]
            for answer in answers:
                text = answer.content.decode(errors="replace")
                assert own + (" were" if own == "Births" else "") in text, answer.request
                assert other + (" were" if other == "Births" else "") not in text, answer.request
            assert not any("<wrong>" in answer.text for answer in answers[: len(pages)])

    typed = {"note": "Faltaban nacimientos", "note_en": english}
    publish(first := invented.draft())
    press(administrator.get(at(first, "step", "correct")), "Iniciar una corrección", typed)
    second = Version.objects.get(number=2)
    changing = administrator.get(at(second, "step", "note"))
    assert form_with(changing, "Cambiar la nota de corrección").values["note_en"] == english
    publish(second)
    read_everywhere(["/revisions/simulada/", "/feed.xml"], ["?", "tables/population/data.px?"])

    press(administrator.get(at(second, "step", "withdraw")), "Retirar", typed)
    read_everywhere(["/revisions/simulada/", "/feed.xml"], ["?", "?version=1&"])
    assert client.get(API + "?lang=en").json()["note"] == (english or typed["note"])
    with pytest.raises(IntegrityError, match="frozen"), transaction.atomic():
        Version.objects.filter(number=2).update(withdrawal_note_en="Another")
