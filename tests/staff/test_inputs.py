"""The checklist, uploads, and importing finished figures."""

import io
import zipfile
from urllib.parse import unquote

import pandas as pd
import pytest

from portal.intake.folder import read_folder
from portal.revisions.models import Version
from portal.revisions.storing import contents
from portal.staff.inputs import uploads
from portal.staff.inputs.summary import InputSummary
from portal.staff.models import Upload
from portal.staff.templatetags.staff import at
from projections.catalogue.registry import INPUT_KINDS
from projections.territory import URUGUAY
from tests import support
from tests.needs import needs_data
from tests.paths import DATA
from tests.staff.helpers import EXAMPLE, file, files_in, follow, press, text_of

BIRTHS = "Año;Sexo;Nacimientos\n2020;Varones;18300\n2020;Mujeres;17500\n"
DOUBTFUL = "Año;Nacimientos\n1996;58.862\n1997;58.032\n"


def upload(client, version, *files):
    return press(client.get(at(version, "inputs")), "Subir", {"files": list(files)}, nth=-1)


def frame(version, kind):
    return contents.frame_of(version.inputs.get(kind=kind))


def test_a_new_revision_starts_at_its_checklist(editor):
    page = follow(editor.get("/admin/"), "Nueva revisión")
    typed = {"title": "Revisión 2025", "base_date": "2023-06-30", "horizon": "20700"}
    page = press(page, "Crear la revisión", typed)
    assert not Version.objects.exists()
    page = press(page, "Crear la revisión", {"horizon": "2070"})
    assert Version.objects.get().revision.slug == "revision-2025"
    assert "Falta" in text_of(page) and "Opcional" in text_of(page)
    again = press(editor.get("/admin/new/"), "Crear la revisión", {"title": "Revisión 2025"})
    assert "Ya hay una revisión con el nombre corto «revision-2025»" in text_of(again)


def test_a_folder_is_uploaded_at_once_and_exported_as_it_came(editor, draft, tmp_path):
    page = upload(editor, draft, *files_in(EXAMPLE))
    assert "Calcular la revisión" in page.text and ">Falta<" not in page.text
    original = editor.get(at(draft, "original", "tfr"))
    assert original.content == (EXAMPLE / "tfr.csv").read_bytes()
    zipfile.ZipFile(io.BytesIO(editor.get(at(draft, "export")).content)).extractall(tmp_path)
    exported, expected = read_folder(tmp_path / "prueba-v1").revision, support.revision_in(EXAMPLE)
    assert exported.settings == expected.settings
    assert exported.frames.keys() == expected.frames.keys()
    for kind, each in expected.frames.items():
        assert exported.frames[kind].equals(each)
        assert "Qué se entendió" in editor.get(at(draft, "input", kind)).text


def test_every_kind_has_a_page_and_a_template(editor, draft):
    checklist = editor.get(at(draft, "inputs")).text
    for kind in INPUT_KINDS:
        assert at(draft, "template", kind) in checklist
        assert editor.get(at(draft, "input", kind)).status_code == 200
    template = editor.get(at(draft, "template", "population"))
    assert zipfile.is_zipfile(io.BytesIO(template.content))
    assert unquote(template["Content-Disposition"]).endswith("Población.xlsx")


def test_a_templates_name_leads_back_to_its_kind():
    for name, kind in INPUT_KINDS.items():
        assert {uploads.guess_kind(f"{label}.xlsx") for label in kind.label} == {(name, True)}


@pytest.mark.parametrize(
    ("name", "guess"),
    [
        ("DEFUNCIONES 1996-2023 (2).xls", ("deaths", True)),
        ("department_life_expectancy.csv", ("department_life_expectancy", True)),
        ("poblacion_urbana.xlsx", ("population", False)),
        ("Libro1.xlsx", ("", False)),
    ],
)
def test_a_name_is_trusted_only_when_it_says_nothing_else(name, guess):
    assert uploads.guess_kind(name) == guess


def test_what_was_understood_is_shown(editor, draft):
    text = text_of(upload(editor, draft, file("nacimientos.csv", BIRTHS)))
    assert "Departamento Todo el país Año 2020" in text
    assert "Año Total Hombres Mujeres 2020 35.800 18.300 17.500" in text


def test_the_country_beside_its_departments_is_not_counted_twice():
    frame = pd.DataFrame(
        [
            ("2004-06-30", "UY", 9),
            ("2011-06-30", "UY", 30),
            ("2011-06-30", "UY-MO", 10),
            ("2011-06-30", "UY-CA", 20),
        ],
        columns=["date", "department", "value"],
    )
    totals = InputSummary(INPUT_KINDS["censuses"], frame, URUGUAY).totals()
    assert totals.rows == [["2004-06-30", "9"], ["2011-06-30", "30"]]


def test_a_wrong_file_shows_every_problem_and_stores_nothing(editor, draft):
    wrong = "Departamento;Año;Nacimientos\nMontevideo;2020;-5\nNarnia;2020;7\nSalto;2020;muchos\n"
    page = upload(editor, draft, file("births.csv", wrong))
    assert all(f"Fila {row}" in text_of(page) for row in (2, 3, 4))
    assert not draft.inputs.exists()
    press(page, "Subir", {"file": file("corregido.csv", BIRTHS)})
    assert draft.inputs.get().filename == "corregido.csv"
    assert not Upload.objects.exists()


def test_a_doubtful_file_is_asked_about_without_a_second_upload(editor, draft):
    page = upload(editor, draft, file("births.csv", DOUBTFUL))
    assert not draft.inputs.exists()
    (question,) = Upload.objects.get().obstacle["questions"]
    press(page, "Continuar", {f"answer-{question['key']}": "comma"})
    assert frame(draft, "births")["value"].tolist() == [58862, 58032]
    assert not Upload.objects.exists()


def test_a_file_with_an_unknown_name_is_asked_about(editor, draft):
    page = upload(editor, draft, file('<b>"Libro1".csv', BIRTHS))
    assert "<b>" not in page.text and not draft.inputs.exists()
    press(page, "Continuar", {"kind": "births"})
    assert len(frame(draft, "births")) == 2


def test_a_year_is_added_by_pasting_it(editor, draft):
    page = upload(editor, draft, file("births.csv", BIRTHS))
    cells = "Año\tSexo\tNacimientos\r\n2021\tVarones\t17700\r\n2021\tMujeres\t16900"
    page = press(page, "Agregar estos años", {"cells": cells})
    assert frame(draft, "births").groupby("year")["value"].sum().tolist() == [35800, 34600]
    assert follow(page, "celdas-pegadas.tsv").content == cells.encode()


def test_another_file_of_the_same_kind_never_replaces_one_unasked(editor, draft):
    upload(editor, draft, file("births.csv", BIRTHS))
    page = upload(editor, draft, file("births-2021.csv", BIRTHS.replace("2020", "2021")))
    page = press(page, "Continuar")
    assert set(frame(draft, "births")["year"]) == {2020}
    press(page, "Continuar", {"how": "append"})
    upload(editor, draft, file("births.csv", BIRTHS))
    assert set(frame(draft, "births")["year"]) == {2020, 2021}


def test_an_upload_that_crosses_a_colleagues_waits(editor, colleague, draft):
    mine = editor.get(at(draft, "input", "births"))
    upload(colleague, draft, file("births.csv", BIRTHS))
    page = press(mine, "Subir", {"file": file("mio.csv", BIRTHS.replace("2020", "2019"))})
    assert draft.inputs.get().filename == "births.csv"
    assert "mio.csv" not in colleague.get(at(draft, "inputs")).text
    press(page, "Guardar el mío de todos modos")
    assert draft.inputs.get().filename == "mio.csv"


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("revision.toml", "horizon = ", "TOML"),
        ("revision.toml", "horizonte = 2050", "no existe ese parámetro"),
        ("births.csv", "", "No se guardó nada"),
        ("births.xlsx", b"\0\xff" * 50, "No se guardó nada"),
        ("births.csv", "x" * 2000, "supera el límite"),
    ],
    ids=["not-toml", "unknown-setting", "empty", "not-a-workbook", "too-large"],
)
def test_a_useless_file_is_explained_and_can_be_discarded(
    editor, draft, monkeypatch, name, content, said
):
    monkeypatch.setattr(uploads, "MAX_UPLOAD_BYTES", 1000)
    page = upload(editor, draft, file(name, content))
    page = press(page, "Volver a leerlo")
    assert said in text_of(page)
    press(page, "Descartar este archivo")
    assert not Upload.objects.exists()
    assert Version.objects.get().edition == 0


def test_an_input_is_removed(editor, draft):
    press(upload(editor, draft, file("births.csv", BIRTHS)), "Sí, quitarlo")
    assert not draft.inputs.exists()


def test_an_approver_cannot_upload(approver, draft):
    approver.post(at(draft, "upload_many"), {"files": file("births.csv", BIRTHS)})
    assert not draft.inputs.exists() and not Upload.objects.exists()
    assert approver.get("/admin/new/").status_code == 403


def importing(client, sent):
    page = follow(client.get("/admin/"), "Importar cifras ya elaboradas")
    return press(page, "Importar", {"title": "Oficial", "base_date": "2011-06-30", "file": sent})


def test_finished_figures_are_imported_after_a_question(editor):
    rows = [f"2011;{sex};{age};58.309" for sex in ("Hombres", "Mujeres") for age in ("0-59", "60+")]
    page = importing(editor, file("libro.csv", "\n".join(["Año;Sexo;Edad;Población", *rows])))
    assert not Version.objects.exists()
    (question,) = Upload.objects.get().obstacle["questions"]
    press(page, "Importar", {f"answer-{question['key']}": "comma"})
    version = Version.objects.get()
    assert contents.settings_of(version).imported and version.runs.get().state == "queued"
    assert set(frame(version, "population")["value"]) == {58309}
    assert not Upload.objects.exists()


@needs_data
def test_the_offices_own_workbook_is_imported(editor):
    (workbook,) = (DATA / "as-published").glob("ine_rev2013_*.xls")
    importing(editor, file(workbook.name, workbook.read_bytes()))
    assert frame(Version.objects.get(), "population")["department"].nunique() >= 19
