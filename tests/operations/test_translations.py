import gettext

import pytest

from portal.operations import translations

PAGE = """{% load i18n %}<p class="it's">{% translate "Births" %} {% translate "50% more" %}
    {% blocktranslate trimmed count n=rows %}One
  row{% plural %}{{ n }} rows{% endblocktranslate %}
 {% translate "May" context "month" %} {% include "a.html" with title=_("It's here") %}
{# {% translate "A comment" %} #}{% blocktranslate %}Two
lines{% endblocktranslate %}</p>
"""
CODE = 'from django.utils.translation import gettext_lazy as _\nLABEL = _("Año %(year)s")\n'
SPANISH = """
msgid "Births"
msgstr "Nacimientos"

msgid "50%% more"
msgstr "50%% más"

msgid "One row"
msgid_plural "%(n)s rows"
msgstr[0] "Una fila"
msgstr[1] "%(n)s filas"

msgctxt "month"
msgid "May"
msgstr "Mayo"

msgid "It's here"
msgstr "Aquí está"

msgid "Two\\nlines"
msgstr "Dos\\nlíneas"

msgid "Año %(year)s"
msgstr "El año %(year)s"
"""


@pytest.fixture
def app(tmp_path):
    (tmp_path / "templates").mkdir()
    (tmp_path / "templates" / "page.html").write_text(PAGE)
    (tmp_path / "labels.py").write_text(CODE)
    translations.update(tmp_path)
    return tmp_path


def translate(app, spanish=SPANISH):
    translations.po_path(app).write_text(translations.HEADER + spanish)
    translations.update(app)


@pytest.mark.parametrize("name", translations.apps())
def test_every_message_is_translated_current_and_compiled(name):
    problems = list(translations.problems(translations.apps()[name]))
    assert not problems, f"run ./run translations {name}"


def test_new_messages_are_reported(app):
    assert [each.split(":")[0] for each in translations.problems(app)] == ["untranslated"] * 7


def test_gettext_reads_what_is_compiled(app):
    translate(app)
    spanish = gettext.translation("django", app / "locale", ["es"])
    assert list(translations.problems(app)) == []
    assert spanish.gettext("50%% more") == "50%% más"
    assert spanish.gettext("Two\nlines") == "Dos\nlíneas"
    assert spanish.pgettext("month", "May") == "Mayo"
    assert [spanish.ngettext("One row", "", n) for n in (1, 0)] == ["Una fila", "%(n)s filas"]


def test_an_update_that_finds_nothing_new_changes_no_byte(app):
    translate(app)
    files = sorted(translations.po_path(app).parent.iterdir())
    before = [file.read_bytes() for file in files]
    translations.update(app)
    assert [file.read_bytes() for file in files] == before


def test_a_message_that_left_the_source_is_stale(app):
    translate(app)
    (app / "labels.py").unlink()
    assert list(translations.problems(app)) == ["no longer used: 'Año %(year)s'"]


def test_an_edit_that_was_not_compiled_is_reported(app):
    translate(app)
    path = translations.po_path(app)
    path.write_text(path.read_text().replace("Nacimientos", "Nacidos"))
    assert list(translations.problems(app)) == ["django.mo is not compiled from django.po"]


def test_a_translated_placeholder_is_reported(app):
    translate(app, SPANISH.replace("El año %(year)s", "El año %(año)s"))
    assert list(translations.problems(app)) == ["placeholders differ: 'Año %(year)s'"]
