"""A file's questions in the browser: listed and typed answers, the next file, and the export."""

import io
import re
import zipfile

from portal.intake.folder import read_folder
from portal.staff.templatetags.staff import at
from tests.staff.helpers import file, press, text_of
from tests.staff.test_inputs import frame, upload

PLACES = "Region,2010,2011\nAyr,1,2\nBute,2,2\nCork,7,3\nDee,5,9"
COUNTRIES = "País,Año,Valor\nPerú,2010,5\nChile,2010,6"


def test_the_list_of_territories_is_made_from_a_file(editor, draft):
    page = upload(editor, draft, file("births.csv", PLACES))
    assert "nombra territorios que no están en la lista" in text_of(page)
    press(page, "Continuar", {"answer-others.department": "from-file"})
    assert frame(draft, "departments")["name"].tolist() == ["Ayr", "Bute", "Cork", "Dee"]
    assert frame(draft, "births")["value"].sum() == 31
    assert draft.inputs.get(kind="births").choices == {}


def test_an_answer_is_typed_and_a_wrong_one_forgotten(editor, draft):
    page = upload(editor, draft, file("births.csv", "Sexo,Valor\nH,5\nM,4"))
    page = press(page, "Continuar", {"typed-year": "ayer"})
    assert "«ayer»" in text_of(page)
    press(press(page, "Olvidar mis respuestas"), "Continuar", {"typed-year": "1985"})
    assert set(frame(draft, "births")["year"]) == {1985}


def test_the_next_file_and_the_export_keep_the_answers(editor, draft, tmp_path):
    page = upload(editor, draft, file("births.csv", COUNTRIES))
    press(page, "Continuar", {"answer-rows.pais": "Chile"})
    page = upload(editor, draft, file("births.csv", COUNTRIES + "\nChile,2011,7\nPerú,2011,8"))
    assert re.search(r"como en el archivo anterior: .*País.*\? «Chile»\.", text_of(page))
    zipfile.ZipFile(io.BytesIO(editor.get(at(draft, "export")).content)).extractall(tmp_path)
    births = read_folder(tmp_path / "prueba-v1").files["births"]
    assert (births.choices["rows.pais"], list(births.reading.frame["value"])) == ("Chile", [6, 7])


def test_a_partial_year_is_left_out_of_a_file_that_was_saved(editor, draft):
    page = upload(editor, draft, file("deaths.csv", "Año,Valor\n1996,5\n1997,300\n1998,310"))
    page = press(page, "Ver la grilla, o elegir años y filas")
    assert "Todos menos 1996" in text_of(page)
    press(page, "Guardar como se leyó", {"answer-years": "1997-"})
    assert list(frame(draft, "deaths")["year"]) == [1997, 1998]
