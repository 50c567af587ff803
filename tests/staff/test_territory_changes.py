"""Territories that changed, and the name of their whole, in the browser."""

from portal.revisions.storing import contents
from portal.staff.hypotheses.schema import groups_of
from portal.staff.templatetags.staff import at
from tests.staff.helpers import file, press, text_of


def test_a_register_may_name_ended_territories_and_the_whole_awaits_a_name(editor, draft):
    files = [
        file("births.csv", "year,department,value\n2015,Alto,5\n2015,Bajo,7\n2016,Unido,13\n"),
        file("territory_changes.csv", "Departamento;Predecesor\nUnido;Alto\nUnido;Bajo\n"),
        file("departments.csv", "department,name\nM,Unido\n"),
    ]
    press(editor.get(at(draft, "inputs")), "Subir", {"files": files}, nth=-1)
    assert "Bajo" in text_of(editor.get(at(draft, "input", "territory_changes")))
    assert editor.get(at(draft, "input", "births")).status_code == 200
    births = contents.revision_of(draft).inputs.for_scenario("main").frame("births")
    assert births.set_index("year")["value"].to_dict() == {2015: 12, 2016: 13}
    assert groups_of(contents.territory(draft))[0].defaults["country_name"] == "Total"
