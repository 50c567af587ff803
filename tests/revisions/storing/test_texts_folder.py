"""Texts and attachments go into a folder, and come back from one."""

import datetime
import io
import zipfile

import pytest
from django.core.management import CommandError

from portal.intake.folder import read_folder
from portal.revisions import actions
from portal.revisions.actions import commentary
from portal.revisions.published.commentary import Commentary
from portal.revisions.storing.texts_folder import read_texts
from portal.staff.templatetags.staff import at
from projections.text import Text
from tests import support
from tests.revisions import invented
from tests.revisions.management.test_commands import call

TEXTS = """
key_messages = '''La población **envejece**.

- Y "decrece".'''
original_date = 2014-08-01
sources.population = { es = "Censo", en = "Census" }
attachments = [{ file = "Metodología 2013.PDF", title = "Metodología" }]
"""


@pytest.fixture
def folder(db, tmp_path):
    folder = invented.write_folder(tmp_path / "revision")
    (folder / "texts").mkdir()
    (folder / "texts/texts.toml").write_text(TEXTS, encoding="cp1252", newline="\r\n")
    (folder / "texts/Metodología 2013.PDF").write_bytes(b"%PDF")
    return folder


def load(folder, slug):
    source = read_folder(folder)
    texts = read_texts(folder, set(source.files))
    given = {"settings": source.revision.settings, "files": source.files, "texts": texts}
    version = actions.load_folder(slug=slug, actor=None, **given)
    actions.cancel_run(run=version.runs.latest("pk"), actor=None)
    return version


def test_they_are_loaded_and_an_export_gives_them_back(folder, tmp_path, admin_client):
    first = load(folder, "una")
    said = Commentary.of(first)
    assert said.key_messages.es == 'La población **envejece**.\n\n- Y "decrece".'
    assert said.sources == {"population": Text("Census", "Censo")}
    assert said.original_date == datetime.date(2014, 8, 1)
    assert [(a.filename, a.read()) for a in said.attachments] == [("metodologia-2013.pdf", b"%PDF")]

    call("export", "una", tmp_path / "out")
    assert Commentary.of(load(tmp_path / "out", "otra")) == said
    with zipfile.ZipFile(io.BytesIO(admin_client.get(at(first, "export")).content)) as archive:
        archive.extractall(tmp_path)
    assert Commentary.of(load(tmp_path / "una-v1", "tercera")) == said


def test_a_folder_replaces_them_only_if_it_has_the_file(folder, tmp_path):
    said = Commentary.of(load(folder, "una"))
    (folder / "texts").rename(tmp_path / "aside")
    assert Commentary.of(load(folder, "una")) == said
    (folder / "texts").mkdir()
    (folder / "texts/texts.toml").write_text('key_messages_en = "Only this."')
    assert Commentary.of(load(folder, "una")) == Commentary(Text("Only this.", "Only this."))


def test_other_texts_do_not_pass_for_the_published_revision(folder):
    version = load(folder, "una")
    support.add_results(version)
    actions.publish_as_operator(version=version, edition=version.edition)
    assert "already published" in call("load", folder, "--slug", "una")[0]
    (folder / "texts/Metodología 2013.PDF").write_bytes(b"%PDF, corrected")
    assert not commentary.has_just(version, *read_texts(folder, {"population"}))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("key_messages", "key_message", "key_message: Extra inputs"),
        ("sources.population", "sources.tfr_panel", "inputs that are absent: tfr_panel"),
        ("Metodología 2013.PDF", "../population.csv", r"not beside it: \.\./population.csv"),
        ("attachments = ", "# ", "does not list these files as attachments: Metodología"),
        ("2014-08-01", "agosto", "not valid TOML"),
        ('"Censo"', '"' + "x" * 601 + '"', "sources.population.es: .*600 characters"),
    ],
)
def test_a_fault_is_named_before_anything_is_stored(folder, old, new, cause):
    (folder / "texts/texts.toml").write_text(TEXTS.replace(old, new), encoding="utf-8")
    with pytest.raises(CommandError, match=f"texts.toml.*{cause}"):
        call("load", folder, "--slug", "una")
