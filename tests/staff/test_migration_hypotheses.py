from portal.revisions.storing import contents
from portal.staff.templatetags.staff import at
from tests.staff.helpers import press
from tests.staff.test_hypotheses import errors


def test_gross_figures_paths_and_censuses_are_typed(editor, draft):
    typed = {
        "migration.immigration_total": "12000",
        "migration.emigration_total": "0",
        "migration.internal_path_0_0": "2045",
        "migration.internal_path_0_1": "0,5",
        "migration.internal_model": "origin_destination",
        "migration.flow_censuses": "1996; 2011",
    }
    page = press(editor.get(at(draft, "hypotheses")), "Guardar las hipótesis", typed)
    assert errors(page) == {}
    draft.refresh_from_db()
    migration = contents.settings_of(draft).migration
    assert (migration.immigration_total, migration.emigration_total) == (12_000, 0)
    assert (migration.internal_path, migration.flow_censuses) == ({2045: 0.5}, (1996, 2011))
    assert migration.internal_model == "origin_destination"
