import pytest

from portal.revisions.caching.cache import BoundedCache, cache
from portal.revisions.published import releases
from portal.revisions.storing import contents
from projections.analysis import Result
from projections.text import Text
from tests import support


def test_the_unpublished_cannot_be_told_from_the_non_existent(approved):
    for slug, number in [("simulada", None), ("simulada", 1), ("other", None), ("\0", 10**30)]:
        with pytest.raises(releases.NoSuchRelease):
            releases.get_release(slug, number)
    assert releases.versions_of("simulada") == releases.list_releases() == releases.history() == []
    assert releases.preview(approved).published_at is None


def test_a_release_describes_itself(published):
    release = releases.get_release("simulada")
    assert release.title == Text("A simulated revision", "Revisión simulada")
    assert release.territory.names == {"XX": "Simulandia", "XX-N": "Norte", "XX-S": "Sur"}
    assert release.table_names()[0] == "population"
    assert release.checksum("births") != release.checksum("births", "bajo")
    assert all(check.passed for check in release.report("bajo").checks)
    assert {i.kind: len(i.frame()) for i in release.inputs}["population"] == 72
    assert not release.table("population").values.flags.writeable
    for name, scenario in [("nothing", None), ("population", "alto")]:
        with pytest.raises(releases.NoSuchTable):
            release.table(name, scenario)
    with pytest.raises(releases.NoSuchRelease):
        releases.get_release("simulada", 10**30)


def test_a_warm_read_costs_one_query(published, django_assert_num_queries):
    releases.get_release("simulada").table("population")
    with django_assert_num_queries(1):
        releases.get_release("simulada").table("population")
    with django_assert_num_queries(1):
        releases.list_releases()


def test_the_default_is_the_newest_official_revision(draft):
    revision = contents.revision_of(draft)
    for slug, year, example in [
        ("older", 2023, False),
        ("newer", 2023, False),
        ("example", 2030, True),
        ("imported-late", 2011, False),
        ("older", 2023, False),
    ]:
        results = {"main": Result("main")}
        support.publish_revision(
            revision,
            slug,
            results=results,
            example=example,
            base_date=f"{year}-06-30",
            horizon=2050,
        )
    assert [(r.slug, r.number) for r in releases.list_releases()] == [
        ("newer", 1),
        ("older", 2),
        ("imported-late", 1),
        ("example", 1),
    ]


def test_a_corrupt_table_is_refused_and_the_others_are_served(published):
    release = releases.get_release("simulada")
    support.corrupt(release, "population")
    with pytest.raises(releases.CorruptTable):
        release.table("population")
    assert release.table("births").sum() > 0


def test_tables_beyond_the_bound_are_forgotten(published, settings):
    settings.COHORTE_CACHE_MB = 1
    cache.clear()
    release = releases.get_release("simulada")
    read = {}
    for scenario in release.scenarios:
        for name in release.table_names(scenario):
            read[name, scenario] = release.table(name, scenario)
            assert read[name, scenario].nbytes <= cache.size <= 2**20
    assert release.table(name, scenario) is read[name, scenario]
    assert release.table("population") is not read["population", "medio"]


def test_the_cache_forgets_what_was_used_longest_ago(settings):
    settings.COHORTE_CACHE_MB = 1
    own, loads = BoundedCache(), []
    for key in ["a", "b", "a", "c", "huge", "a", "huge", "b"]:
        own.get(key, lambda key=key: (loads.append(key), 2**21 if key == "huge" else 2**19))
    assert loads == ["a", "b", "c", "huge", "huge", "b"]
