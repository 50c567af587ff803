"""Analyses take what `projections.observed` has read, and never the raw inputs behind it."""

import ast
from importlib import import_module

import pytest

from projections.catalogue import uncertainty
from tests.paths import ROOT

ANALYSES = ROOT / "projections/analyses"
JUDGES = ("plausibility", "unused")
"""They look at the files themselves, and publish no figure."""
OWN = {
    *(kind.name for kind in uncertainty.INPUTS),
    *("model_life_table", "model_life_tables", "net_internal_migration_rate"),
    *("migration_timing", "internal_migration_level", "previous_projection"),
    *("area_censuses", "school_age_population", "births_abroad"),
}
"""Each is a model or a hypothesis, or serves one analysis alone."""
PANELS = ANALYSES / "uncertainty/panel.py"
"""It reads whichever panel it is told to."""


def trespasses(source, names):
    tree = ast.parse(source)
    arguments = {n.func: n.args[0] for n in ast.walk(tree) if isinstance(n, ast.Call) and n.args}
    for node in ast.walk(tree):
        if not isinstance(node, ast.Attribute) or not ast.unparse(node.value).endswith("inputs"):
            continue
        if node.attr in ("get", "array", "frame", "frames"):
            kind = arguments.get(node)
            kind = names.get(kind.id) if isinstance(kind, ast.Name) else getattr(kind, "value", "")
            if kind not in OWN:
                yield ast.unparse(node)


def test_no_analysis_reads_an_input_that_is_observed():
    paths = [*ANALYSES.rglob("*.py"), ROOT / "projections/preview.py"]
    assert len(paths) > 50
    found = {}
    for path in paths:
        module = import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
        names = vars(module) | ({"kind": "tfr_panel"} if path == PANELS else {})
        if path.parent.name not in JUDGES and (own := [*trespasses(path.read_text(), names)]):
            found[module.__name__] = own
    assert found == {}


@pytest.mark.parametrize(
    ("source", "count"),
    [
        ('context.inputs.get("births")', 1),
        ("self.context.inputs.array(KIND)", 1),
        ("inputs.frame(whichever)", 1),
        ('inputs.frames["deaths"]', 1),
        ('context.inputs.get("births_abroad")', 0),
        ('context.inputs.members("births", "year")', 0),
    ],
)
def test_a_trespass_is_seen(source, count):
    assert len([*trespasses(source, {"KIND": "deaths"})]) == count
