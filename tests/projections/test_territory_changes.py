"""Estimates across splits and mergers, and the name of a list that is not Uruguay's."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from portal.intake.folder import read_folder, write_folder
from portal.intake.problems import IntakeError
from projections.corrections import explaining
from projections.inputs import Inputs, territory_of
from projections.plan import compute
from projections.revision import Revision
from projections.settings import read_settings
from projections.territory import URUGUAY
from projections.text import ProjectionError
from tests.projections.invented import assert_sound, notes_of

CASE = Path(__file__).parents[1] / "cases/territory-created"
CENSUSES = pd.read_csv(CASE / "censuses.csv")
SIZES = CENSUSES.groupby(["date", "department"])["value"].sum()
FIRST, LAST = SIZES["2015-06-30"], SIZES["2020-06-30"]


def folder(path, changes, **files):
    shutil.copytree(CASE, path, dirs_exist_ok=True)
    if changes:
        (path / "territory_changes.csv").write_text(f"department,predecessor\n{changes}\n")
    for kind, text in files.items():
        (path / f"{kind}.csv").write_text(text)
    return read_folder(path)


def computed(read):
    assert not [n for f in read.files.values() for n in f.reading.notes if n.level == "warning"]
    result = compute(read.revision)["main"]
    assert_sound(result)
    return result


def people(result, year):
    return result.tables["population"].sel(year=year).sum(["sex", "age"]).to_series()


def merged_censuses():
    """North and South in 2015, and in 2020 North with the two parts of South as one."""
    later = (CENSUSES["date"] > "2020") & (CENSUSES["department"] != "N")
    rows = CENSUSES.assign(department=CENSUSES["department"].mask(later, "M"))
    earlier = rows[rows["department"] == "S"]
    parts = [earlier.assign(department=code, value=earlier["value"] / 2) for code in ("A", "B")]
    rows = pd.concat([rows.drop(earlier.index), *parts])
    return rows.groupby([*rows.columns[:-1]], as_index=False).sum().to_csv(index=False)


def frame_of(revision, kind):
    return revision.inputs.for_scenario("main").frame(kind)


def test_without_the_changes_the_message_points_to_them(tmp_path):
    with pytest.raises(ProjectionError, match=r"Newland.*territory_changes"):
        compute(folder(tmp_path, "").revision)
    with pytest.raises(IntakeError, match="territory_changes"):
        folder(tmp_path, "", censuses=merged_censuses(), departments="department,name\nN,No\nM,Me")


def test_a_new_territory_shares_its_predecessors_first_census(tmp_path):
    result = computed(folder(tmp_path, "Newland,South"))
    first = people(result, 2015)
    assert first["N"] == pytest.approx(FIRST["N"])
    assert first["S"] + first["X"] == pytest.approx(FIRST["S"])
    assert first["X"] / first["S"] == pytest.approx(LAST["X"] / LAST["S"], rel=0.01)
    np.testing.assert_allclose(people(result, 2020)[LAST.index], LAST)
    assert "South → South + Newland" in notes_of(result)
    assert result.tables["population"].attrs["names"]["UY"] == "Total"
    assert "country_name" in notes_of(result)


@pytest.mark.parametrize("also_listed", ["", "A,Alto\nB,Bajo"])
def test_merged_territories_are_added_up(tmp_path, also_listed):
    departments = f"department,name\nN,North\nM,Merged\n{also_listed}"
    read = folder(tmp_path / "a", "M,A\nM,B", censuses=merged_censuses(), departments=departments)
    first = people(computed(read), 2015)
    assert first.to_dict() == pytest.approx({"UY": FIRST.sum(), "N": FIRST["N"], "M": FIRST["S"]})
    write_folder(tmp_path / "b", read.revision.settings, read.revision.frames)
    for kind, frame in read_folder(tmp_path / "b").revision.frames.items():
        pd.testing.assert_frame_equal(frame, read.revision.frames[kind])


def test_a_territory_cut_from_two_takes_from_the_one_that_shrank(tmp_path):
    rows = frame_of(folder(tmp_path, "X,S\nX,N").revision, "censuses")
    first = rows[rows["date"] < "2020"].groupby("department")["value"].sum()
    assert first.sum() == pytest.approx(FIRST.sum())
    np.testing.assert_allclose(first / first.sum(), LAST / LAST.sum(), rtol=0.02)


def test_registers_may_change_territories_in_any_year_or_never(tmp_path):
    def register(changed_in):
        old, new = "{0},N,900\n{0},S,1000\n", "{0},N,900\n{0},S,600\n{0},X,400\n"
        rows = ((old if y < changed_in else new).format(y) for y in range(2015, 2021))
        return "year,department,value\n" + "".join(rows)

    revision = folder(tmp_path, "X,S", births=register(2018), deaths=register(2030)).revision
    births, deaths = (
        frame_of(revision, kind).pivot(index="year", columns="department", values="value")
        for kind in ("births", "deaths")
    )
    np.testing.assert_allclose(births, np.tile([900, 600, 400], (6, 1)))
    np.testing.assert_allclose(deaths["S"] + deaths["X"], 1000)
    np.testing.assert_allclose(deaths["X"] / deaths["S"], LAST["X"] / LAST["S"], rtol=0.01)


def test_a_gap_after_the_split_is_not_taken_for_the_old_territories(tmp_path):
    births = "year,department,value\n2016,N,9\n2016,S,6\n2016,X,4\n2017,N,9\n2017,S,6\n"
    assert len(frame_of(folder(tmp_path, "X,S", births=births).revision, "births")) == 5


def test_a_merged_territory_given_beside_its_parts_counts_once(tmp_path):
    births = "year,department,value\n2016,N,9\n2016,A,6\n2016,B,4\n2016,M,10\n"
    files = {"censuses": merged_censuses(), "departments": "department,name\nN,No\nM,Me"}
    rows = frame_of(folder(tmp_path, "M,A\nM,B", births=births, **files).revision, "births")
    assert rows.set_index("department")["value"].to_dict() == {"N": 9, "M": 10}


def test_changes_that_fit_nothing_are_named(tmp_path):
    with pytest.raises(ProjectionError, match="gives Suoth as predecessors"):
        compute(folder(tmp_path, "X,Suoth").revision)
    remarks = folder(tmp_path, "X,S\nN,S").revision.inputs.for_scenario("main").remarks
    (warning,) = (note for note in remarks.notes if note.level == "warning")
    assert "rows of North were not used" in warning.text.en


def test_omission_goes_with_the_people(tmp_path):
    omission = "date,department,value\n2015-06-30,N,1\n2015-06-30,S,4\n"
    rates = frame_of(folder(tmp_path, "X,S", census_omission=omission).revision, "census_omission")
    assert dict(zip(rates["department"], rates["value"], strict=True)) == pytest.approx(
        {"N": 1, "S": 4, "X": 4}
    )


def test_a_census_with_only_totals_can_show_the_split(tmp_path):
    totals = LAST.reset_index().assign(year=2020).to_csv(index=False)
    first = CENSUSES.query("date < '2020'").to_csv(index=False)
    result = compute(folder(tmp_path, "X,S", censuses=first, department_totals=totals).revision)
    np.testing.assert_allclose(people(result["main"], 2020)[LAST.index], LAST)
    with pytest.raises(ProjectionError, match="no census or population has all of"):
        compute(folder(tmp_path / "alone", "X,S", censuses=first).revision)


def test_the_whole_is_uruguay_only_if_it_is_or_was_called_so():
    own = pd.DataFrame(URUGUAY.departments).rename(columns={"code": "department"})
    assert territory_of({}).name == territory_of({"departments": own}).name == "Uruguay"
    frames = {"departments": own[:3]}
    for settings, name in (({}, "Total"), ({"country_name": "Uruguay"}, "Uruguay")):
        revision = Revision(read_settings(settings).for_scenario("main"), frames)
        territory = revision.inputs.for_scenario("main").territory
        assert (territory.code, territory.name) == ("UY", name)
    assert territory_of({}, country=("MX", "")).name == "Total"


def test_predecessors_with_different_detail_are_added_up_at_the_detail_they_share():
    parts = [("A", 2020, m, sex, 5.0) for m in range(1, 13) for sex in ("male", "female")]
    deaths = pd.DataFrame(
        [*parts, ("B", 2020, 0, "total", 80.0), ("C", 2021, 0, "total", 210.0)],
        columns=["department", "year", "month", "sex", "value"],
    )
    frames = {
        "departments": pd.DataFrame({"department": ["C"], "name": ["Centro"]}),
        "territory_changes": pd.DataFrame({"department": ["C", "C"], "predecessor": ["A", "B"]}),
        "deaths": deaths,
    }
    merged = Inputs(frames).for_scenario("main").frames["deaths"]
    assert sorted(merged.values.tolist()) == [
        ["C", 2020, 0, "total", 200],
        ["C", 2021, 0, "total", 210],
    ]


def shared_case(name):
    revision = read_folder(CASE.parent / name).revision
    corrected = explaining(revision, made_by="0.2.0", scenario="main", table="population")
    return revision, "dissolved-and-restored-territories" in [one.name for one in corrected]


def test_a_dissolved_territory_goes_to_the_heirs_that_grew():
    revision, is_corrected = shared_case("territory-dissolved")
    first = people(compute(revision)["main"], 2010)
    assert first["S"] == pytest.approx(274_640, abs=3)
    assert is_corrected


def test_a_territory_that_was_merged_for_some_years_gets_its_part_of_them():
    revision, is_corrected = shared_case("merged-then-restored")
    births = frame_of(revision, "births").pivot(index="year", columns="department", values="value")
    np.testing.assert_allclose(births, np.tile([3950, 1580, 790], (6, 1)))
    assert is_corrected


def test_rows_that_are_merely_missing_are_not_taken_from_the_predecessor():
    revision, _ = shared_case("merged-then-restored")
    rows = revision.frames["births"].replace({"value": {2370: 1600}})
    births = frame_of(Revision(revision.settings, revision.frames | {"births": rows}), "births")
    assert births[births["year"] == 2017].set_index("department")["value"].to_dict() == {
        "N": 3950,
        "S": 1600,
    }


@pytest.mark.parametrize(
    "changes",
    [
        None,
        "Departamento;Antecesor\nTown Z;C\nTown Z;Villa Unión\nVILLA UNION;A\nVilla Unión;B\n",
        "department,predecessor\nW,A\nY,W\nY,B\nZ,Y\nZ,C\n",
    ],
)
def test_mergers_may_form_a_chain(tmp_path, changes):
    shutil.copytree(CASE.parent / "chained-mergers", tmp_path / "a")
    if changes:
        (tmp_path / "a/territory_changes.csv").write_text(changes)
    revision = read_folder(tmp_path / "a").revision
    given = pd.read_csv(tmp_path / "a/population.csv")
    result = compute(revision)["main"]
    three = given["value"][given["department"].isin(["A", "B", "C"])].sum()
    assert people(result, 2015)["Z"] == pytest.approx(three)
    assert "were not used" not in notes_of(result)
    write_folder(tmp_path / "b", revision.settings, revision.frames)
    for kind, frame in read_folder(tmp_path / "b").revision.frames.items():
        pd.testing.assert_frame_equal(frame, revision.frames[kind])


def test_a_misspelt_heir_is_still_refused(tmp_path):
    with pytest.raises(IntakeError, match="Nowhere"):
        folder(tmp_path, "Nowhere,S\nNowhere,N")
