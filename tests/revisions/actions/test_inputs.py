import pytest

from portal.intake.problems import IntakeError
from portal.revisions import actions, status
from portal.revisions.actions import Refused
from portal.revisions.storing import blobs, contents
from tests import support
from tests.revisions.invented import FILES, csv, upload

BIRTHS = b"year,value\n2018,410\n2019,400\n"
BY_SEX = b"year,sex,value\n2020,male,200\n2020,female,190\n"
SWAPPED = b"department,name,ine_code\nXX-N,Sur,2\nXX-S,Norte,1\n"


def rows(stored):
    return sorted(map(tuple, contents.frame_of(stored).values.tolist()))


def warnings(stored):
    return [note.text.en for note in status.notes_of(stored) if note.level == "warning"]


def test_the_original_bytes_are_kept(draft):
    assert blobs.fetch(draft.inputs.get(kind="population").original_id) == FILES["population"]


def test_a_wrong_file_changes_nothing(draft, editor):
    before = contents.fingerprint(draft), draft.edition, draft.events.count()
    with pytest.raises(IntakeError):
        upload(draft, "population", b"nothing,useful\nat,all\n", editor)
    with pytest.raises(IntakeError, match="no kind of input"):
        upload(draft, "poblacion", FILES["population"], editor)
    assert (contents.fingerprint(draft), draft.edition, draft.events.count()) == before


def test_a_year_is_added_and_a_provisional_one_replaced(draft, editor):
    upload(draft, "births", BIRTHS, editor)
    stored = upload(draft, "births", b"year,value\n2019,402\n2020,390\n", editor, append=True)
    assert rows(stored) == [(2018, 410), (2019, 402), (2020, 390)]
    assert warnings(stored) == ["The added file replaced the figures that were there for: 2019."]
    assert draft.events.last().details["years"] == [2019, 2020]

    copy = actions.copy_revision(version=draft, slug="copia", actor=editor)
    assert copy.inputs.get(kind="births").additions.count() == 1
    assert not upload(draft, "births", BIRTHS, editor).additions.exists()


def test_later_months_join_the_earlier_ones(draft):
    upload(draft, "births", csv("year,month,value", [(2020, m, 30) for m in range(1, 13)]))
    upload(
        draft, "births", csv("year,month,value", [(2021, m, 20) for m in range(1, 7)]), append=True
    )
    later = csv("year,month,value", [(2021, m, 10) for m in range(7, 13)])
    frame = contents.frame_of(upload(draft, "births", later, append=True))
    assert frame.groupby("year")["value"].sum().to_dict() == {2020: 360, 2021: 180}


def test_an_added_year_with_more_detail_is_summed(draft):
    upload(draft, "immigration", BIRTHS)
    assert rows(upload(draft, "immigration", BY_SEX, append=True))[-1] == (2020, 390)


def test_a_register_takes_years_of_another_detail_and_replaces_each_whole(draft):
    def after(data):
        return rows(upload(draft, "births", data, append=True))

    upload(draft, "births", b"year,value\n2019,400\n2020,1\n")
    assert after(BY_SEX) == [(2019, "total", 400), (2020, "female", 190), (2020, "male", 200)]
    monthly = csv("year,month,value", [(2020, month, 30) for month in range(1, 13)])
    assert after(monthly) == [(2019, 0, 400), *((2020, month, 30) for month in range(1, 13))]
    by_age = b"year,age,value\n2020,15-29,100\n2020,30-49,280\n"
    assert after(by_age) == [(2019, "0+", 400), (2020, "15-29", 100), (2020, "30-49", 280)]
    assert [row[-1] for row in after(b"year,value\n2020,385\n")] == [400, 385]


@pytest.mark.parametrize(
    ("kind", "old", "new", "reason"),
    [
        ("births", BIRTHS, b"year,month,value\n2019,1,30\n2019,2,31\n", "only some months of 2019"),
        ("immigration", BY_SEX, BIRTHS, "broken down by: Sex"),
        ("departments", FILES["departments"], SWAPPED, "has no years"),
    ],
)
def test_years_that_would_not_match_are_refused(draft, kind, old, new, reason):
    before = rows(upload(draft, kind, old))
    with pytest.raises(Refused, match=reason):
        upload(draft, kind, new, append=True)
    assert rows(draft.inputs.get(kind=kind)) == before


def test_an_added_year_that_lacks_a_department_says_so(draft):
    upload(draft, "births", b"department,year,value\nXX-N,2019,100\nXX-S,2019,300\n")
    stored = upload(draft, "births", b"year,value\n2020,390\n", append=True)
    assert ("XX", 2020, 390) in rows(stored)
    assert warnings(stored) == ["The added file lacks territories that 2019 had: Norte, Sur."]


def test_new_departments_have_the_other_files_read_again(draft):
    upload(draft, "births", b"department,year,value\nNorte,2019,100\nSur,2019,300\n")
    upload(draft, "births", b"department,year,value\nNorte,2020,90\nSur,2020,280\n", append=True)
    upload(draft, "departments", SWAPPED)

    births = draft.inputs.get(kind="births")
    assert [row for row in rows(births) if row[0] == "XX-S"] == [
        ("XX-S", 2019, 100),
        ("XX-S", 2020, 90),
    ]
    assert "now reads differently" in warnings(births)[0]
    assert draft.events.filter(action="input_reread").count() == 1


def test_a_file_that_no_longer_fits_the_departments_bars_a_run_until_it_does(draft, editor):
    support.add_results(draft)
    actions.remove_input(version=draft, kind="departments", actor=editor)
    assert "XX-N" in draft.inputs.get(kind="population").problem[0]
    with pytest.raises(Refused, match="uploaded again: Population"):
        actions.start_run(version=draft, actor=editor)

    upload(draft, "departments", FILES["departments"], editor)
    assert not draft.inputs.get(kind="population").problem
    assert not status.is_stale(draft)


def test_a_new_country_code_reaches_the_inputs(draft, editor):
    upload(
        draft, "births", b"department,year,value\nSimulandia,2018,400\nNorte,2019,1\nSur,2019,2\n"
    )
    changed = draft.settings | {"country_code": "YY"}
    actions.save_settings(version=draft, settings=changed, actor=editor)
    assert ("YY", 2018, 400) in rows(draft.inputs.get(kind="births"))

    with pytest.raises(Refused, match="different codes"):
        actions.save_settings(
            version=draft, settings=changed | {"country_code": "XX-N"}, actor=editor
        )
