"""What the registers miss is set once, and stated wherever hypotheses are."""

import pytest

from portal.reports.composing import compose
from portal.revisions.storing import contents
from portal.staff.templatetags.staff import at
from tests import support
from tests.pages.simulated import simulated
from tests.staff.helpers import press, text_of

WORDS = {
    "es": ("Registros de nacimientos y defunciones", "Guardar las hipótesis", "2,5"),
    "en": ("Registers of births and deaths", "Save hypotheses", "2.5"),
}


@pytest.mark.parametrize("language", WORDS)
def test_staff_set_it_among_the_hypotheses(editor, draft, language):
    section, save, value = WORDS[language]
    editor.cookies["django_language"] = language
    page = editor.get(at(draft, "hypotheses"))
    assert section in text_of(page)
    typed = {"registers.birth_omission_0_0": "2010", "registers.birth_omission_0_1": value}
    press(page, save, typed)
    draft.refresh_from_db()
    registers = contents.settings_of(draft).registers
    assert (registers.birth_omission, registers.death_omission) == ({2010: 2.5}, {})


@pytest.mark.parametrize("registers", [{}, {"death_omission": {2010: 2.5}}])
def test_the_page_and_the_report_state_it_only_if_it_is_set(db, client, registers):
    release = support.publish_revision(slug="r", **simulated(["births"], registers=registers))
    for language, root in (("es", ""), ("en", "/en")):
        section, _, value = WORDS[language]
        page = text_of(client.get(f"{root}/revisions/r/"))
        for told in (page, repr(compose(release, language).blocks)):
            assert (
                (section in told)
                == (f"{value} {'in' if root else 'en'} 2010" in told)
                == bool(registers)
            )
