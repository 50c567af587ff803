import gettext

import pytest

from portal.operations import translations
from projections.report import Report
from projections.text import Text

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
    app = translations.Source(tmp_path, (tmp_path / "templates",))
    translations.update(app)
    return app


def translate(app, spanish=SPANISH):
    app.po_path.write_text(translations.HEADER + spanish)
    translations.update(app)


@pytest.mark.parametrize("name", translations.sources())
def test_every_message_is_translated_current_and_compiled(name):
    problems = list(translations.problems(translations.sources()[name]))
    assert not problems, f"run ./run translations {name}"


def test_new_messages_are_reported(app):
    assert [each.split(":")[0] for each in translations.problems(app)] == ["untranslated"] * 7


def test_gettext_reads_what_is_compiled(app):
    translate(app)
    spanish = gettext.translation("django", app.folder / "locale", ["es"])
    assert list(translations.problems(app)) == []
    assert spanish.gettext("50%% more") == "50%% más"
    assert spanish.gettext("Two\nlines") == "Dos\nlíneas"
    assert spanish.pgettext("month", "May") == "Mayo"
    assert [spanish.ngettext("One row", "", n) for n in (1, 0)] == ["Una fila", "%(n)s filas"]


def test_an_update_that_finds_nothing_new_changes_no_byte(app):
    translate(app)
    files = sorted(app.po_path.parent.iterdir())
    before = [file.read_bytes() for file in files]
    translations.update(app)
    assert [file.read_bytes() for file in files] == before


def test_a_message_that_left_the_source_is_stale(app):
    translate(app)
    (app.folder / "labels.py").unlink()
    assert list(translations.problems(app)) == ["no longer used: 'Año %(year)s'"]


def test_an_edit_that_was_not_compiled_is_reported(app):
    translate(app)
    path = app.po_path
    path.write_text(path.read_text().replace("Nacimientos", "Nacidos"))
    assert list(translations.problems(app)) == ["django.mo is not compiled from django.po"]


def test_a_translated_placeholder_is_reported(app):
    translate(app, SPANISH.replace("El año %(year)s", "El año %(año)s"))
    assert list(translations.problems(app)) == ["placeholders differ: 'Año %(year)s'"]


def text_problems(folder, code, spanish=""):
    (folder / "words.py").write_text(code)
    source = translations.TextSource(folder)
    source.po_path.parent.mkdir(parents=True)
    translate(source, spanish)
    return list(translations.problems(source))


@pytest.mark.parametrize(
    ("code", "spanish", "problem"),
    [
        ('Text("Born")', "", "untranslated: 'Born'"),
        ('Text("Born", context="men")', 'msgid "Born"\nmsgstr "Nacidas"', "untranslated: 'Born'"),
        (
            'Text("{n:.1f} born")',
            'msgid "{n:.1f} born"\nmsgstr "{n} nacidos"',
            "placeholders differ: '{n:.1f} born'",
        ),
        ('Text("Born", "Nacidos")', "", "Spanish in the source: words.py:1"),
        ('Text(f"{n} born")', "", "not a plain string: words.py:1"),
    ],
)
def test_a_text_that_would_not_read_right_in_spanish_is_reported(tmp_path, code, spanish, problem):
    assert text_problems(tmp_path, code, spanish) == [problem]


def test_a_text_takes_its_spanish_from_the_engine_s_catalogue_or_the_portal_s():
    assert Text("Fertility") == ("Fertility", "Fecundidad")
    assert Text("1 year").es == "1 año"
    assert Text("as given", context="probabilities").es != Text("as given").es


def test_a_pair_and_a_stored_report_keep_their_own_spanish():
    stored = {"notes": [{"level": "note", "text": ["Fertility", "Natalidad"]}]}
    text = Report.model_validate(stored).notes[0].text
    assert isinstance(text, Text) and text == Text("Fertility", "Natalidad")
    assert Report.model_validate(stored).model_dump(mode="json")["notes"][0]["text"] == list(text)
