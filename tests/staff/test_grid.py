"""Correcting a file on its grid with no script, and what is remembered for the next file."""

import re

from portal.revisions import actions
from portal.revisions.models import KnownLabel
from portal.staff.models import Upload
from portal.staff.templatetags.staff import at
from tests.staff.helpers import file, follow, form_with, press, text_of
from tests.staff.test_answers import COUNTRIES, PLACES
from tests.staff.test_inputs import frame, upload

GRID, AGAIN = "Ver y corregir la grilla", "Ver la grilla, o elegir años y filas"
SHOW, SAVE = "Actualizar el resultado", "Guardar como se leyó"
POLISH = "Urodzenia <b>żywe</b>,,\nOkres,Plan,Wykonanie\n{0},500,310\n{1},500,320"
NICKNAMES = "Departamento,Sexo,Año,Valor\nMdeo.,Kobiety,{0},5\nMdeo.,Hombres,{0},6\n"
NICKNAMES += "Salto,Kobiety,{0},1\nSalto,Hombres,{0},2\nRocha,Kobiety,{0},3\nRocha,Hombres,{0},4"
LABELS = "/admin/revisions/knownlabel/"


def grid_of(editor, draft, text):
    return follow(upload(editor, draft, file("births.csv", text)), GRID)


def save(draft, kind, text, **more):
    data = text.encode()
    return actions.save_input(
        version=draft, kind=kind, filename="x.csv", data=data, actor=None, **more
    )


def roles(page, *wanted):
    """The answers that give the grid's columns these roles."""
    names = re.findall(r'<select name="(answer-role[^"]+)"', page.text)
    return dict(zip(names, wanted, strict=True))


def test_the_header_and_columns_are_corrected_and_serve_the_next_file(editor, draft):
    page = grid_of(editor, draft, POLISH.format(2010, 2011))
    assert "Urodzenia &lt;b&gt;" in page.text and "se puede leer. Filas" not in page.text
    page = press(page, SHOW, {"answer-header": "2"})
    page = press(page, SHOW, roles(page, "year", "ignore", "value"))
    for words in ("A · Año", "B · No se lee", "2 Encabezado", "3 Cifras", "2010 310 2011 320"):
        assert words in text_of(page)
    assert not draft.inputs.exists()
    press(page, SAVE)
    assert list(frame(draft, "births")["value"]) == [310, 320]
    assert not Upload.objects.exists()
    upload(editor, draft, file("births.csv", POLISH.format(2011, 2012)))
    assert frame(draft, "births").values.tolist() == [[2011, 310], [2012, 320]]


def test_an_answer_stays_on_the_page_and_can_be_changed_or_withdrawn(editor, draft):
    page = press(grid_of(editor, draft, COUNTRIES), SHOW, {"answer-rows.pais": "Chile"})
    assert form_with(page, SHOW).values["answer-rows.pais"] == ["Chile"]
    page = press(press(page, SAVE), AGAIN)
    page = press(page, SHOW, {"answer-rows.pais": ""})
    assert "Falta responder" in text_of(page)
    press(page, SAVE, {"answer-rows.pais": "peru"})
    assert list(frame(draft, "births")["value"]) == [5]


def test_a_mistyped_answer_leaves_the_grid_and_a_long_file_shows_its_ends(editor, draft):
    save(draft, "births", "Año,Valor\n" + "\n".join(f"{y},{y + 7000}" for y in range(1900, 2000)))
    page = press(editor.get(at(draft, "input", "births")), AGAIN)
    page = press(page, SAVE, {"typed-years": "ayer", "typed-header": "arriba"})
    text = text_of(page)
    assert "«ayer»" in text and "«arriba»" in text
    assert "1958 8958 ⋮ Filas que no se muestran: 31 92 Cifras 1990" in text
    press(page, "Dejarlo como estaba")
    assert len(frame(draft, "births")) == 100 and not Upload.objects.exists()


def test_a_refusal_leads_with_its_cause_in_english_and_a_list_is_previewed(editor, draft):
    page = grid_of(editor, draft, PLACES)
    editor.cookies["django_language"] = "en"
    page = editor.get(page.wsgi_request.path)
    text = text_of(page)
    assert text.index("not in the list") < text.index("Needs an answer") < text.index("was found")
    assert re.search(r"<details>\s*<summary>\s*What was found", page.text)
    page = press(page, "Update the result", {"answer-others.department": "from-file"})
    assert "Ayr, Bute, Cork, Dee (4)" in text_of(page) and not draft.inputs.exists()


def test_rows_outside_the_list_are_left_out_knowingly(editor, draft):
    page = grid_of(editor, draft, PLACES + "\nSalto,20,30")
    page = press(page, SAVE, {"answer-others.department": "leave-out"})
    assert "Ayr, Bute, Cork, Dee" in text_of(page)
    assert frame(draft, "births")["value"].sum() == 50


def test_a_grid_is_only_its_uploaders(editor, colleague, draft):
    address = grid_of(editor, draft, COUNTRIES).wsgi_request.path
    assert colleague.post(address, {"save": "", "answer-rows.pais": "Chile"}).status_code == 302
    assert not draft.inputs.exists()


def test_labels_are_remembered_until_an_editor_forgets_them(editor, approver, draft):
    answers = {"answer-label.department.mdeo": "UY-MO", "answer-label.sex.kobiety": "female"}
    press(upload(editor, draft, file("births.csv", NICKNAMES.format(2010))), "Continuar", answers)
    upload(editor, draft, file("deaths.csv", NICKNAMES.format(2011)))
    deaths = frame(draft, "deaths").set_index(["department", "sex"])["value"]
    assert deaths["UY-MO", "female"] == 5
    assert draft.inputs.get(kind="deaths").choices == draft.inputs.get(kind="births").choices

    assert "Montevideo (UY-MO)" in text_of(follow(editor.get("/admin/"), "Etiquetas recordadas"))
    forget = {"action": "forget", "_selected_action": [x.pk for x in KnownLabel.objects.all()]}
    approver.post(LABELS, forget)
    assert KnownLabel.objects.count() == 2
    editor.post(LABELS, forget)
    press(press(editor.get(at(draft, "input", "deaths")), AGAIN), SAVE)
    assert not KnownLabel.objects.exists() and not Upload.objects.exists()
    page = upload(editor, draft, file("immigration.csv", NICKNAMES.format(2011)))
    assert "answer-label.sex.kobiety" in page.text


def test_a_remembered_code_does_not_serve_in_another_list(editor, draft):
    births = "Departamento,Año,Valor\nLa Capital,2010,5\nBute,2010,6\nCork,2010,7"
    save(draft, "departments", "department,name\nA,Ayr\nB,Bute\nC,Cork")
    save(draft, "births", births, choices={"label.department.la-capital": "Ayr"})
    assert KnownLabel.objects.get().meaning == "A"
    save(draft, "departments", "department,name\nA,Avon\nB,Bute\nC,Cork")
    page = upload(editor, draft, file("deaths.csv", births))
    assert "answer-label.department.la-capital" in page.text


def test_the_same_partial_year_is_left_out_again_and_a_mended_one_is_not(draft):
    deaths = "Año,Valor\n1996,{}\n1997,300\n1998,310"
    save(draft, "deaths", deaths.format(5), choices={"years": "1997-"})
    stored = save(draft, "deaths", deaths.format(5) + "\n1999,305")
    assert list(frame(draft, "deaths")["year"]) == [1997, 1998, 1999]
    assert "as in the file before: “All but 1996” (years=1997-)" in str(stored.notes)
    save(draft, "deaths", deaths.format(290))
    assert list(frame(draft, "deaths")["year"]) == [1996, 1997, 1998]


def test_a_warning_names_its_answer_in_the_forms_words_and_leads_to_it(editor, draft):
    save(draft, "deaths", "Año,Valor\n1996,5\n1997,300\n1998,310")
    page = editor.get(at(draft, "input", "deaths"))
    assert "Para dejarlo fuera, elija «Todos menos 1996»." in text_of(page)
    page = press(page, "Responder")
    assert "years=" not in text_of(page)
    press(page, SAVE, {"answer-years": "1997-"})
    assert list(frame(draft, "deaths")["year"]) == [1997, 1998]


def test_a_files_own_label_in_brackets_is_not_taken_for_a_key(editor, draft):
    save(draft, "deaths", "Año,Sexo,Valor\n2010,varón,50\n2010,mujer,50\n2010,ignorado,2")
    assert "(ignorado)" in text_of(editor.get(at(draft, "input", "deaths")))


def test_an_added_files_answers_serve_the_next(draft):
    save(draft, "births", "Año,Valor\n2009,6")
    save(draft, "births", COUNTRIES, choices={"rows.pais": "Chile"}, append=True)
    save(draft, "births", COUNTRIES.replace("2010", "2011"), append=True)
    assert frame(draft, "births").values.tolist() == [[2009, 6], [2010, 6], [2011, 6]]
