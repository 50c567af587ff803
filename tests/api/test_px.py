import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.api.px import expressions
from portal.tables.selection import SelectionError
from projections.catalogue.registry import TABLES
from tests.api.site import PX, SAVED, USUAL, problem, publish
from tests.tables.samples import cells_of, every_table, jsonstat_cells, read_csv, read_workbook

POPULATION = every_table()["population"]


def post(client, body, url=PX + "/data"):
    return client.post(url, body, content_type="application/json")


def codes(response, variable):
    return list(response.json()["dimension"][variable]["category"]["index"])


@pytest.mark.parametrize(
    ("variable", "given", "expected"),
    [
        ("year", "top(2)", ["2023", "2024"]),
        ("year", "TOP(2,1)", ["2022", "2023"]),
        ("year", "bottom(1),[range(2022,2023)]", ["2020", "2022", "2023"]),
        ("year", "range(2021, 2022),2024", ["2021", "2022", "2024"]),
        ("year", "to(2020),from(2024)", ["2020", "2024"]),
        ("department", "top(1),uy-s?", ["UY", "UY-SA", "UY-SJ"]),
        ("age", "bottom(2)", ["99", "100+"]),
        ("age", "100+,6-11", ["100+", "6-11"]),
        ("sex", "*", ["male", "female"]),
        ("year", "range(2022,2021)", ["2021", "2022"]),
        ("year", "19*,2024,top(1,99)", ["2024"]),
        ("department", "range(uy-sj,Uy-Sa)", ["UY-SA", "UY-SJ"]),
        ("ContentsCode", "POPULATION", ["population"]),
    ],
)
def test_selection_expressions(client, release, variable, given, expected):
    assert codes(client.get(f"{PX}/data?VALUECODES[{variable}]={given}"), variable) == expected


def test_a_variable_left_out_gives_its_total_and_leaves_the_answer(client, release):
    document = client.get(PX + "/data").json()
    assert document["id"] == ["year", "ContentsCode"]
    assert document["value"] == pytest.approx(POPULATION.loc["UY"].sum(["sex", "age"]).values)
    assert post(client, client.get(PX + "/defaultselection").json()).json() == document


def test_the_requests_with_which_pxweb_2_opens_a_table(client, release):
    metadata = client.get(PX + "/metadata?lang=en&defaultSelection=true&savedQuery=").json()
    assert metadata["id"] == ["department", "year", "sex", "age", "ContentsCode"]
    assert metadata == client.get(PX + "/metadata?lang=en").json()
    chosen = client.get(PX + "/defaultselection?lang=en").json()["selection"]
    chosen.append({"variableCode": "sex", "valueCodes": []})
    body = {"selection": chosen, "placement": {"stub": ["year"], "heading": ["ContentsCode"]}}
    assert (
        len(post(client, body, PX + "/data?lang=en&outputFormat=json-stat2").json()["value"]) == 5
    )
    assert client.get("/px/v2/tables?lang=&query=&includeDiscontinued=true").json()["tables"]


def test_the_requests_of_pxwebapidata(client, release):
    codelist = "/px/v2/codelists/agg_broad.prueba.population?lang=en&outputFormat=json-stat2"
    assert len(client.get(codelist).json()["values"]) == 3
    url = PX + "/data?codelist[age]=agg_broad&valueCodes[age]=0-14&outputValues[age]="
    group, members = client.get(url + "aggregated"), client.get(url + "single")
    assert codes(group, "age") == ["0-14"]
    assert codes(members, "age") == [str(age) for age in range(15)]
    assert sum(members.json()["value"]) == pytest.approx(sum(group.json()["value"]))
    item = {"variableCode": "age", "codelist": "agg_broad", "valueCodes": ["0-14"]}
    assert post(client, {"selection": [item | {"outputValues": "single"}]}).json() == members.json()


def test_time_names_the_year(client, release):
    assert codes(client.get(PX + "/data?valueCodes[Time]=top(1)&stub=time"), "year") == ["2024"]
    body = {"selection": [{"variableCode": "TIME", "valueCodes": ["2021"]}]}
    assert codes(post(client, body), "year") == ["2021"]


def test_an_unsupported_language_gets_pxwebapis_own_error(client, release):
    refusal = problem(client.get(PX + "/metadata?lang=no"), 400, "unknown_member")
    assert (refusal["type"], refusal["title"]) == ("Parameter error", "Unsupported language")


def test_a_saved_query_gives_its_figures_selection_and_codelists(client, release):
    created = post(client, SAVED, "/px/v2/savedqueries")
    assert created.status_code == 201
    id = created.json()["id"]
    url = f"/px/v2/savedqueries/{id}"
    assert client.get(url).json()["savedQuery"] == SAVED | {"id": id}
    direct = PX + "/data?lang=en&outputFormat=csv&outputFormatParams=UseTexts"
    assert client.get(url + "/data").content == post(client, SAVED["selection"], direct).content
    figures = client.get(url + "/data?outputFormat=json-stat2&lang=es")
    assert codes(figures, "year") == ["2023", "2024"]
    assert post(client, client.get(url + "/selection").json()).json() == figures.json()
    assert codes(client.get(f"{PX}/metadata?savedQuery={id}"), "age") == ["0-14", "15-64", "65+"]
    problem(
        client.get(f"/px/v2/tables/prueba.births/metadata?savedQuery={id}"), 400, "unknown_member"
    )
    for broken in (id[:-3], "7", "ñ"):
        problem(client.get(f"/px/v2/savedqueries/{broken}/data"), 404, "not_found")
    for change in ({"outputFormat": "html"}, {"tableId": "prueba.births"}):
        problem(post(client, SAVED | change, "/px/v2/savedqueries"), 400, "unknown_member")


def test_a_rate_is_never_eliminated_by_summing(client, release):
    url = "/px/v2/tables/prueba.life-expectancy"
    dimensions = client.get(url + "/metadata").json()["dimension"]
    assert not dimensions["sex"]["extension"]["elimination"]
    assert dimensions["department"]["extension"]["eliminationValueCode"] == "UY"
    assert codes(client.get(url + "/data"), "sex") == ["male", "female"]


@pytest.mark.django_db
def test_every_table_in_the_catalogue_comes_whole(client):
    publish(names=TABLES)
    for name, table in every_table().items():
        url, measure = f"/px/v2/tables/prueba.{name}", TABLES[name].measure_dimension
        variables = client.get(url + "/metadata").json()["id"]
        everything = [{"variableCode": variable, "valueCodes": ["*"]} for variable in variables]
        found = jsonstat_cells(post(client, {"selection": everything}, url + "/data").json())
        if measure:
            assert found == cells_of(table.transpose(..., measure))
        else:
            assert found == {(*key, name): value for key, value in cells_of(table).items()}


def test_a_codelist_maps_its_groups_and_data_adds_them_up(client, release):
    age = client.get(PX + "/metadata").json()["dimension"]["age"]["extension"]
    assert age["codelists"] == age["codeLists"]
    broad = age["codelists"][-1]
    values = client.get(broad["links"][0]["href"]).json()["values"]
    assert values[0]["valueMap"] == [str(age) for age in range(15)]
    assert codes(client.get(PX + "/metadata?codelist[age]=agg_broad"), "age")[-1] == "65+"
    by_get = client.get(f"{PX}/data?codelist[age]={broad['id']}&valueCodes[age]=65+").json()
    item = {"variableCode": "AGE", "codeList": broad["id"], "valueCodes": ["65+"]}
    assert post(client, {"selection": [item]}).json() == by_get
    old = POPULATION.loc["UY"].sel(age=values[-1]["valueMap"])
    assert by_get["value"] == pytest.approx(old.sum(["sex", "age"]).values)


def test_tables_are_searched_and_paged(client, release):
    first = client.get("/px/v2/tables?pageSize=3").json()
    assert (first["page"]["totalElements"], first["page"]["totalPages"]) == (5, 2)
    links = {link["rel"]: link["href"] for link in first["page"]["links"]}
    ids = [table["id"] for table in first["tables"] + client.get(links["next"]).json()["tables"]]
    assert ids == [*(f"prueba.{name}" for name in USUAL), "prueba.births.alta"]
    assert [client.get(f"/px/v2/tables/{id}").json()["id"] for id in ids] == ids
    found = client.get("/px/v2/tables?query=esperanza+RECIEN&pastDays=1").json()["tables"]
    assert [(t["id"], t["lastPeriod"]) for t in found] == [("prueba.life-expectancy", "2024")]


def test_other_formats_follow_the_placement(client, release):
    url = "/px/v2/tables/prueba.births.alta/data?lang=en&valueCodes[sex]=*&stub=year&heading=sex"
    options = "&outputFormat=csv&outputFormatParams=UseTexts,SeparatorSemicolon,IncludeTitle"
    data = client.get(url + options).content
    assert data.startswith(b"Births. Department: Uruguay")
    frame = read_csv(data, sep=";", skiprows=1, index_col="Year")
    assert (
        frame["Women"].tolist()
        == (2 * every_table()["births"].loc["UY", :, "female"]).values.tolist()
    )
    assert b'HEADING="Sex";' in client.get(url + "&outputFormat=px").content
    both = client.get(url + "&outputFormat=xlsx&outputFormatParams=UseCodesAndTexts").content
    assert read_workbook(both).active["C6"].value == "male Men"


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("valueCodes[region]=*", "unknown_parameter"),
        ("valueCodes[year]=", "unknown_member"),
        ("valueCodes[year]=19*", "unknown_member"),
        ("valueCodes[year]=range(2020,2099)", "unknown_member"),
        ("valueCodes[year]=top(0)", "unknown_member"),
        ("valueCodes[ContentsCode]=births", "unknown_member"),
        ("codelist[sex]=agg_by5", "unknown_member"),
        ("codelist[age]=agg_by5&valueCodes[age]=7", "unknown_member"),
        ("outputValues[age]=both", "unknown_member"),
        ("stub=region", "unknown_member"),
        ("outputFormat=html", "unknown_member"),
        ("outputFormatParams=UseCodes", "bad_parameter"),
        ("outputFormat=csv&outputFormatParams=UseCodes,UseTexts", "bad_parameter"),
    ],
)
def test_bad_queries_are_refused(client, release, query, code):
    problem(client.get(f"{PX}/data?{query}"), 400, code)


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ("{", "bad_request"),
        pytest.param("[" * 100_000, "bad_request", id="deep"),
        pytest.param(" " * 3_000_000, "bad_request", id="large"),
        ('{"\\ud800": 1}', "unknown_parameter"),
        ({"selection": [{"valueCodes": ["*"]}]}, "bad_request"),
        ({"selection": [{"variableCode": "age", "values": ["5"]}]}, "unknown_parameter"),
        ({"selection": [{"variableCode": "age"}, {"variableCode": "Age"}]}, "repeated_parameter"),
    ],
)
def test_bad_bodies_are_refused(client, release, body, code):
    problem(post(client, body), 400, code)


def test_a_filter_in_the_address_of_a_post_is_not_ignored(client, release):
    problem(post(client, {}, PX + "/data?valueCodes[year]=2020"), 400, "unknown_parameter")


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from([*"()[],*?1 ", "top(", "range(", "from(", "a"])).map("".join))
def test_any_expression_is_expanded_or_refused_and_no_term_is_lost(text):
    terms = expressions.split(text)
    assert [c for c in "".join(terms) if c.isalnum()] == [c for c in text if c.isalnum()]
    for term in terms:
        try:
            found = expressions.expand("v", term, ["1", "a"], newest_first=False)
            assert set(found) <= {"1", "a", term.strip()}
        except SelectionError as error:
            assert error.valid == ["1", "a"]
