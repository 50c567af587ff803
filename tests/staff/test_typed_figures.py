"""Figures typed on an input's page. All are invented."""

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation

from portal.intake.folder import read_folder
from portal.revisions import actions
from portal.revisions.storing import contents, typed_figures
from portal.revisions.storing.exporting import export_folder
from portal.staff.inputs.typed_numbers import read_figure
from portal.staff.templatetags.staff import at
from projections.catalogue.registry import INPUT_KINDS
from projections.plan import compute
from tests.revisions import invented
from tests.revisions.invented import AGES, SEXES, csv, upload
from tests.staff.helpers import form_with, press, text_of

SAVE = "Save these figures"
DEATHS = csv("year,sex,age,value", [(2018, s, a, 1 + n) for s in SEXES for n, a in enumerate(AGES)])


@pytest.fixture
def version(editor):
    editor.cookies["django_language"] = "en"
    version = invented.draft()
    upload(version, "deaths", DEATHS)
    return version


def figures(version, kind="deaths"):
    frame = contents.frame_of(version.inputs.get(kind=kind))
    return {row[:-1]: row[-1] for row in frame.itertuples(index=False, name=None)}


def typing(editor, version, typed, kind="deaths"):
    return press(editor.get(at(version, "input", kind)), SAVE, typed)


def test_a_total_is_added_and_a_figure_corrected(editor, version, tmp_path):
    before = figures(version)
    correction = {"1-year": "2018", "1-sex": "female", "1-age": "5 a 9", "1-value": "7"}
    page = text_of(typing(editor, version, {"0-value": "1,350"} | correction))
    assert figures(version) == before | {(2019, "total", "0+"): 1350, (2018, "female", "5-9"): 7}
    assert "“1,350” was read as 1350" in page
    assert "Men, Women; only totals in 2019" in page
    logged = version.events.last()
    assert (logged.action, logged.actor) == ("input_typed", editor.user)
    assert [(one["old"], one["new"]) for one in logged.details["figures"]] == [(None, 1350), (2, 7)]
    history = text_of(editor.get(at(version, "history")))
    assert "Simulandia, 2019: (no figure) → 1350 Simulandia, 2018, Women, age 5-9: 2 → 7" in history

    version.refresh_from_db()
    assert version.last_editor == editor.user
    export_folder(tmp_path, version)
    exported = read_folder(tmp_path).revision
    assert exported.frames["deaths"].equals(contents.revision_of(version).frames["deaths"])


def test_they_outlast_a_copy_and_a_new_list_of_departments(editor, version):
    upload(version, "births", b"department,year,value\nNorte,2018,100\nSur,2018,300\n")
    typed = {"0-value": "390", "1-department": "XX-N", "1-year": "2018", "1-value": "110"}
    typing(editor, version, typed, "births")
    upload(version, "births", b"year,value\n2020,380\n", append=True)
    copy = actions.copy_revision(version=version, slug="copia", actor=None)
    upload(copy, "departments", b"department,name,ine_code\nXX-N,Sur,2\nXX-S,Norte,1\n")
    actions.save_settings(version=copy, settings=copy.settings | {"country_code": "YY"}, actor=None)
    assert figures(copy, "births") == {
        ("XX-S", 2018): 110,
        ("XX-N", 2018): 300,
        ("YY", 2019): 390,
        ("YY", 2020): 380,
    }


def test_a_total_replaces_its_parts_only_once_confirmed(editor, version):
    before = figures(version)
    page = typing(editor, version, {"0-year": "2018", "0-value": "400"})
    assert "rows: 36, adding up to 342" in text_of(page)
    assert figures(version) == before
    press(page, SAVE, {"replace": "on"})
    assert figures(version) == {(2018,): 400}
    assert len(version.events.last().details["figures"]) == 37


def test_a_mistaken_row_is_removed(editor, version):
    before = figures(version)
    typing(editor, version, {"0-year": "2091", "0-value": "400"})
    typing(editor, version, {"0-year": "2091", "0-remove": "on"})
    assert figures(version) == before


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        ({}, "Type a figure first"),
        ({"0-value": "<b>many"}, "“<b>many” is not a number"),
        ({"0-value": "41.168"}, "Write 41168 or 41.1680"),
        ({"0-value": "-4"}, "cannot be under 0"),
        ({"0-value": "0"}, "would not be kept as they stand: XX 2019"),
        ({"0-year": "19", "0-value": "4"}, "“19” is not understood"),
        ({"0-year": "", "0-value": "4"}, "Say which"),
        ({"0-sex": "male"}, "The figure is missing"),
        ({"0-sex": "male", "0-value": "4"}, "“Women” is missing for 2019"),
        ({"0-value": "4", "1-year": "2019", "1-value": "5"}, "Row 1 is for the same figure"),
        ({"0-value": "4", "1-year": "2019", "1-sex": "male", "1-value": "50"}, "up to 50"),
        ({"0-year": "2018", "0-sex": "male", "0-age": "0", "0-value": "4"}, "overlap"),
        ({"0-year": "2018", "0-sex": "male", "0-age": "0-4", "0-value": "1"}, "already there"),
        ({"0-remove": "on"}, "no row to remove"),
    ],
)
def test_what_is_wrong_is_said_and_nothing_typed_is_lost(editor, version, typed, reason):
    before = figures(version), version.events.count()
    page = typing(editor, version, typed)
    assert reason in text_of(page)
    assert "<b>" not in page.text
    shown = form_with(page, SAVE).values
    assert all(shown[name] in (text, [text]) for name, text in typed.items())
    assert (figures(version), version.events.count()) == before


def test_more_rows_keep_what_was_typed(editor, version):
    page = press(editor.get(at(version, "input", "deaths")), "More rows", {"0-value": "350"})
    assert not version.inputs.get(kind="deaths").additions.exists()
    press(page, SAVE, {"5-year": "2020", "5-value": "360"})
    assert [value for key, value in figures(version).items() if key[0] > 2018] == [350, 360]


def test_a_colleagues_change_is_not_overwritten_unseen(editor, version):
    page = editor.get(at(version, "input", "deaths"))
    actions.type_figures(
        version=version, kind="deaths", rows=[{"year": 2019, "value": 1.0}], actor=None
    )
    page = press(page, SAVE, {"0-value": "350"})
    assert "Someone changed this" in text_of(page)
    assert figures(version)[2019, "total", "0+"] == 1
    press(page, SAVE)
    assert figures(version)[2019, "total", "0+"] == 350


def test_only_an_editor_types(editor, approver, version):
    address = at(version, "input", "deaths")
    sent = form_with(editor.get(address), SAVE).values | {"0-value": "350"}
    assert 'id="typed"' not in approver.get(address).text
    approver.post(address, sent)
    assert not version.inputs.get(kind="deaths").additions.exists()


@pytest.mark.parametrize(
    ("kind", "typed", "row"),
    [
        ("births", {"year": "2019", "value": "400"}, [2019, 400]),
        ("tfr", {"year": "2019", "value": "1.275"}, [2019, 1.275]),
        ("net_migration", {"year": "2019", "value": "-1 200"}, [2019, -1200]),
        ("death_omission", {"sex": "male", "value": "4"}, ["male", 4]),
        ("birth_omission", {"value": "4"}, ["XX", 4]),
        ("census_omission", {"date": "2011-10-04", "value": "4"}, ["2011-10-04", 4]),
        (
            "department_fertility",
            {"department": "XX-N", "tfr": "2", "mean_age": "28"},
            ["XX-N", 2, 28],
        ),
    ],
)
def test_an_input_is_started_and_then_corrected_with_no_file(editor, version, kind, typed, row):
    typed = {f"0-{name}": text for name, text in typed.items()}
    page = typing(editor, version, typed, kind)
    assert "Saved." in text_of(page)
    assert contents.frame_of(version.inputs.get(kind=kind)).values.tolist() == [row]
    press(page, SAVE, typed | {list(typed)[-1]: "30" if row[-1] > 5 else "3"})
    corrected = [*row[:-1], 30 if row[-1] > 5 else 3]
    assert contents.frame_of(version.inputs.get(kind=kind)).values.tolist() == [corrected]


def test_every_kind_with_figures_has_the_form(editor, version):
    for kind in INPUT_KINDS:
        page = editor.get(at(version, "input", kind))
        assert (SAVE in page.text) == typed_figures.can_type(kind)


def test_typed_totals_are_published_to_the_person(editor, version):
    typing(editor, version, {"0-value": "351", "1-value": "363", "2-value": "377"})
    deaths = compute(contents.revision_of(version))["medio"].tables["annual-deaths"]
    assert deaths.sel(department="XX", year=2021).sum().item() == pytest.approx(377)


@pytest.mark.parametrize(
    ("language", "kind", "typed", "value"),
    [
        ("es", "deaths", "41.168", 41168),
        ("es", "deaths", "41\N{NARROW NO-BREAK SPACE}168", 41168),
        ("es", "deaths", "1.041.168,5", 1041168.5),
        ("es", "deaths", "41,168", None),
        ("es", "deaths", "41,1680", 41.168),
        ("es", "deaths", "41 16", None),
        ("es", "deaths", "-", None),
        ("es", "tfr", "1,275", 1.275),
        ("es", "tfr", "1.27", 1.27),
        ("es", "tfr", "1.275", None),
        ("en", "tfr", "1,275", None),
    ],
)
def test_numbers_as_people_type_them(language, kind, typed, value):
    with translation.override(language):
        if value is None:
            with pytest.raises(ValidationError):
                read_figure(typed, INPUT_KINDS[kind].columns[0])
        else:
            assert read_figure(typed, INPUT_KINDS[kind].columns[0]).value == value
