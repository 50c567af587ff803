"""Put computed revisions in the test database without a worker, for tests of what reads them."""

from functools import cache

from django.contrib.auth.models import Group, User
from django.utils import timezone

from portal.intake import tidy
from portal.revisions import models, roles
from portal.revisions.caching.cache import cache as table_cache
from portal.revisions.published import releases
from portal.revisions.running.outputs import Outputs
from portal.revisions.storing import blobs, contents
from projections import plan
from projections.settings import read_settings

_outputs: dict[str, Outputs] = {}


def make_user(name, *groups, password=None):
    """A member of staff, as in `make_user("editor", roles.EDITORS)`."""
    user = User.objects.create_user(name, password=password, is_staff=True)
    user.groups.set([Group.objects.get(name=group) for group in groups])
    return user


def make_editor(name="editor", **options):
    return make_user(name, roles.EDITORS, **options)


def make_approver(name="approver", **options):
    return make_user(name, roles.APPROVERS, **options)


@cache
def revision_in(path):
    from portal.intake.folder import read_folder

    return read_folder(path).revision


def store_revision(revision, slug, *, results=None, note="A correction.", **settings):
    """A draft with results. A slug that exists gets its next version, with `note`.

    Other keywords replace settings. `results` (by scenario) stand in for computing it.
    """
    parent, _ = models.Revision.objects.get_or_create(slug=slug)
    number = parent.versions.count() + 1
    version = parent.versions.create(
        number=number,
        settings=read_settings(revision.settings.as_data() | settings).as_data(),
        correction_note=note if number > 1 else "",
    )
    for kind, frame in revision.frames.items():
        version.inputs.create(
            kind=kind,
            filename=f"{kind}.csv",
            original_id=blobs.store(tidy.to_csv(frame)),
            tidy_id=blobs.store(tidy.pack(frame)),
            rows=len(frame),
        )
    add_results(version, results)
    return version


def add_results(version, results=None):
    """A finished run of the version as it stands. Equal versions are computed once.

    `results` may be `Outputs`, which tests can share, since they are encoded already.
    """
    fingerprint = contents.fingerprint(version)
    if results is None and fingerprint not in _outputs:
        _outputs[fingerprint] = Outputs.of(plan.compute(contents.revision_of(version)))
    run = version.runs.create(
        state="succeeded", fingerprint=fingerprint, finished_at=timezone.now()
    )
    outputs = _outputs[fingerprint] if results is None else results
    (outputs if isinstance(outputs, Outputs) else Outputs.of(outputs)).store(run)
    return run


def publish_revision(revision, slug, **options):
    """The `Release` of a revision. Takes the options of `store_revision`."""
    version = store_revision(revision, slug, **options)
    version.run = version.runs.get()
    version.state = "published"
    version.approved_at = version.published_at = timezone.now()
    version.save()
    return releases.get_release(slug)


def publish_folder(path, slug, **options):
    return publish_revision(revision_in(path), slug, **options)


def version_of(release):
    return models.Version.objects.get(revision__slug=release.slug, number=release.number)


def corrupt(release, name, scenario=None):
    """Flip one stored bit of a table, as a failing disk might."""
    blob = models.Blob.objects.get(pk=release.checksum(name, scenario))
    data = bytearray(blob.data)
    data[len(data) // 2] ^= 1
    blob.data = bytes(data)
    blob.save()
    table_cache.clear()
