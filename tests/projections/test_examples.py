import pandas as pd
import pytest

from portal.intake.folder import read_folder
from projections.plan import compute
from projections.revision import Revision
from scripts.build_examples import BUILDERS
from tests.needs import needs_data
from tests.paths import EXAMPLES, FIGURES
from tests.projections.invented import UNREGISTERED_IN_2025, starts_of, warnings_of
from validation.migration import MONTEVIDEO_2045


@pytest.mark.parametrize("slug", ["ejemplo-2011", pytest.param("ejemplo-2023", marks=needs_data)])
def test_the_examples_inputs_are_what_the_published_figures_give(slug):
    frames = BUILDERS[slug]()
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


@pytest.fixture(scope="module")
def example():
    revision = read_folder(EXAMPLES / "ejemplo-2023").revision
    certain = revision.settings.model_copy(update={"uncertainty": None})
    return compute(Revision(certain, revision.frames), scenario="main")["main"]


def test_the_2023_example_follows_ine(example):
    people = example.tables["population"].sum(["sex", "age"])
    published = pd.read_csv(FIGURES / "ine2025_results_totals.csv", index_col=0)["value"].loc[2018:]
    ours = people.sel(department="UY", year=published.index.to_list())
    assert ours.values == pytest.approx(published.to_numpy(), rel=0.003)
    before, after = people.sel(department="UY-MO", year=[2023, 2045]).values
    assert after / before == pytest.approx(MONTEVIDEO_2045 / before, abs=0.02)
    assert starts_of(warnings_of(example)) == UNREGISTERED_IN_2025


def test_the_2023_example_has_students_who_move_to_the_capital_and_few_centenarians(example):
    moved = example.tables["internal-migration"].sel(department="UY-MO", year=2025).sum("sex")
    assert moved[17:25].sum() > 0 > moved[25:45].sum()
    oldest = example.tables["population"].sel(department="UY", age="100+").sum("sex")
    # The census of 2023 counted 822, and missed about a tenth of everyone.
    assert oldest.sel(year=slice(2023, 2027)).values == pytest.approx(822, rel=0.2)
