import pytest

from portal.intake.reading import read


def test_flows_may_leave_out_empty_ages_and_name_their_census_by_its_period():
    rows = [
        "periodo,origen,destino,edad,valor",
        "2006-2011,Salto,Artigas,5-19,50",
        "2006-2011,Salto,Artigas,40+,7",
        "2006-2011,Artigas,Salto,5-19,30",
        "2006-2011,Artigas,Salto,20-39,60",
        "2006-2011,Artigas,Salto,40+,9",
    ]
    frame = read("migration_flows", "\n".join(rows).encode(), filename="flujos.csv").frame
    assert frame.groupby("year")["value"].sum().to_dict() == {2011: 156}


@pytest.mark.parametrize(("kind", "expected"), [("immigration", 500), ("emigration", 700)])
def test_one_file_gives_both_arrivals_and_departures(kind, expected):
    data = b"Year,Arrivals,Departures\n2024,500,700\n"
    assert read(kind, data, filename="migration.csv").frame["value"].tolist() == [expected]
