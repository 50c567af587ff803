import pandas as pd
import pytest

from portal.intake.folder import read_folder
from projections.plan import compute
from scripts.build_examples import examples
from tests.paths import EXAMPLES, FIGURES


def test_the_examples_inputs_are_what_the_published_figures_give():
    for slug, frames in examples().items():
        assert {path.stem for path in (EXAMPLES / slug).glob("*.csv")} == set(frames)
        for kind, frame in frames.items():
            stored = pd.read_csv(EXAMPLES / slug / f"{kind}.csv", dtype={"age": str})
            # A person may round either way on another processor.
            margin = 1 if kind == "population" else 1e-9
            pd.testing.assert_frame_equal(
                stored,
                frame.reset_index(drop=True),
                check_dtype=False,
                check_exact=False,
                atol=margin,
            )


@pytest.mark.parametrize(
    "folder",
    sorted(path.parent for path in EXAMPLES.glob("*/revision.toml")),
    ids=lambda path: path.name,
)
def test_an_example_says_that_it_is_one_in_both_languages(folder):
    settings = read_folder(folder).revision.settings
    assert settings.example
    assert all((settings.title, settings.title_en, settings.description, settings.description_en))


def test_the_2023_example_starts_from_the_census_totals():
    result = compute(read_folder(EXAMPLES / "ejemplo-2023").revision, scenario="emigracion")[
        "emigracion"
    ]
    totals = result.tables["population"].sel(year=2023).sum(["sex", "age"]).to_series()
    census = pd.read_csv(FIGURES / "departments.csv", index_col=0)["census_2023"]
    assert totals[census.index].to_numpy() == pytest.approx(census.to_numpy())
