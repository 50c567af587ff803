"""Every method shows its formula and its source, and the docs list every work that is cited."""

import ast
import re

import pytest

from tests.paths import ROOT

METHODS = ROOT / "projections" / "methods"
LEARNED_AGES = ROOT / "projections/analyses/projection/migration/internal_ages.py"
COMPUTE_NOTHING = {
    "calibrated.Calibration.as_plain",
    "calibrated.Calibration.of",
    "routes.Links.blocks",
    "young_cohorts.YoungCohorts.people",
}
"""Methods that only store, load or index, and so have no formula."""
NO_WORK = {"ours", "standard arithmetic", "standard statistics"}
WORK = r"[^(),;]+ \((?:\d{4}|n\.d\.)\)"
FORMULA = re.compile(r"^ {4}.*[=~∝]", re.MULTILINE)


def docstrings(node, prefix):
    for child in node.body:
        if isinstance(child, ast.ClassDef):
            yield from docstrings(child, f"{prefix}.{child.name}")
        elif isinstance(child, ast.FunctionDef):
            yield f"{prefix}.{child.name}", ast.get_docstring(child) or ""


def faults(docstring, references):
    found = [] if FORMULA.search(docstring) else ["no indented formula"]
    line = re.fullmatch(r"Source: (.+)\.", docstring.rpartition("\n")[2])
    if line is None:
        return [*found, "the last line is not 'Source: ....'"]
    for source in line[1].split("; "):
        if cited := re.fullmatch(rf"({WORK})(, .+)?", source):
            if cited[1] not in references:
                found.append(f"{cited[1]} is not under References in docs/methods.md")
        elif source not in NO_WORK:
            found.append(f"'{source}' is neither 'Author (year)' nor one of {sorted(NO_WORK)}")
    return found


@pytest.fixture(scope="module")
def functions():
    return {
        name: docstring
        for path in [*sorted(METHODS.rglob("*.py")), LEARNED_AGES]
        for name, docstring in docstrings(ast.parse(path.read_text("utf-8")), path.stem)
    }


@pytest.fixture(scope="module")
def references():
    page = (ROOT / "docs" / "methods.md").read_text("utf-8")
    section = page.partition("\n## References\n")[2].partition("\n## ")[0]
    return set(re.findall(rf"^- \*\*({WORK})\.\*\*", section, re.MULTILINE))


def test_every_method_has_a_formula_and_a_listed_source(functions, references):
    """A private helper need not name a source, but one that does is held to the same form."""
    found = {
        name: faults(docstring, references)
        for name, docstring in functions.items()
        if ("._" not in name and name not in COMPUTE_NOTHING) or "Source:" in docstring
    }
    assert {"fertility.converge", "life_table.LifeTable.qx"} <= found.keys()
    assert {name: wrong for name, wrong in found.items() if wrong} == {}


def test_the_exceptions_still_exist(functions):
    assert functions.keys() >= COMPUTE_NOTHING


@pytest.mark.parametrize(
    ("docstring", "fault"),
    [
        ("With β = 1.\n\nSource: ours.", "no indented formula"),
        ("Double.\n\n    y = 2·x", "the last line"),
        ("Double.\n\n    y = 2·x\n\nSource: ours; Nobody (1999), section 1.", "Nobody (1999)"),
        ("Double.\n\n    y = 2·x\n\nSource: a textbook.", "'a textbook'"),
    ],
)
def test_a_faulty_docstring_is_caught(docstring, fault, references):
    (found,) = faults(docstring, references)
    assert found.startswith(fault)
