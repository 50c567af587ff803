import copy

import pytest
import schemathesis
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from schemathesis import checks

from portal.api.docs import description
from portal.api.px.saved import SavedQuery
from tests.api.contract import SNAPSHOT, breaches, contract
from tests.api.site import SAVED, USUAL

DATA = "/api/v1/revisions/{slug}/tables/{table}/data.{format}"
REAL = {
    "slug": ["prueba"],
    "table": USUAL,
    "query": [SavedQuery.of(SAVED).id],
    "id": ["prueba.population", "prueba.v1.indicators", "agg_by5.prueba.population"],
}


def test_the_description_is_valid_and_complete():
    validate_schema(description())
    assert not GENERATOR_STATS
    assert DATA in description()["paths"]


def test_no_change_breaks_a_client():
    recorded = set(SNAPSHOT.read_text().splitlines())
    assert len(recorded) > 100
    assert breaches(recorded, contract(description())) == []


def parameter(document, name):
    return next(p for p in document["paths"][DATA]["get"]["parameters"] if p["name"] == name)


def shape(document, name):
    return document["components"]["schemas"][name]


NEW = {"name": "cohort", "in": "query", "schema": {"type": "string"}}


@pytest.mark.parametrize(
    ("breaks", "change"),
    [
        (True, lambda d: d["paths"].pop(DATA)),
        (True, lambda d: parameter(d, "age").update(name="edad")),
        (True, lambda d: parameter(d, "year").update(required=True)),
        (True, lambda d: parameter(d, "format")["schema"]["enum"].remove("px")),
        (True, lambda d: parameter(d, "version")["schema"].update(maximum=9)),
        (True, lambda d: parameter(d, "lang")["schema"].update(default="en")),
        (True, lambda d: shape(d, "Table")["properties"]["cells"].update(type="string")),
        (True, lambda d: shape(d, "Table")["properties"]["cells"].update(nullable=True)),
        (True, lambda d: shape(d, "Problem")["required"].remove("detail")),
        (True, lambda d: shape(d, "PxSelection").update(required=["placement"])),
        (False, lambda d: d["paths"][DATA]["get"]["parameters"].append(NEW)),
        (False, lambda d: parameter(d, "format")["schema"]["enum"].append("ods")),
        (False, lambda d: parameter(d, "age").update(description="Other words.")),
        (False, lambda d: shape(d, "Table")["properties"].update(extra={"type": "string"})),
    ],
)
def test_the_contract_tells_breaking_changes_from_additions(breaks, change):
    changed = copy.deepcopy(description())
    change(changed)
    assert bool(breaches(contract(description()), contract(changed))) == breaks


def test_schemathesis_finds_no_failure_and_no_breach_of_the_schema(site):
    schema = schemathesis.openapi.from_url(site + "/api/v1/openapi.json")
    checks.load_all_checks()
    wanted = checks.CHECKS.get_by_names(
        [
            "not_a_server_error",
            "status_code_conformance",
            "content_type_conformance",
            "response_schema_conformance",
        ]
    )
    for result in schema.get_all_operations():
        assert {200, 201} & fuzz(result.ok(), wanted), result.ok().label


def fuzz(operation, wanted):
    """The statuses seen. Most cases name what is published, or all would end at a 404."""
    seen = set()
    cases = st.one_of(*(operation.as_strategy(mode) for mode in schemathesis.GenerationMode))

    @settings(
        derandomize=True,
        database=None,
        deadline=None,
        max_examples=20,
        suppress_health_check=list(HealthCheck),
    )
    @given(cases, st.randoms(use_true_random=False))
    def call(case, chance):
        for name in case.path_parameters or {}:
            if name in REAL and chance.random() < 0.9:
                case.path_parameters[name] = chance.choice(REAL[name])
        if case.path.endswith("savedqueries") and chance.random() < 0.5:
            case.body, case.media_type = SAVED, "application/json"
        seen.add(case.call_and_validate(checks=wanted).status_code)
        if case.query:
            case.query = dict(chance.sample(sorted(case.query.items()), 1))
            seen.add(case.call_and_validate(checks=wanted).status_code)

    call()
    return seen
