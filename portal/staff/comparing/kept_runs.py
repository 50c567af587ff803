"""A version's kept runs, as pages name and list them."""

from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from portal.revisions.models import KeptRun, Run, Version
from portal.revisions.storing import contents
from portal.staff.templatetags.staff import moment


@dataclass(frozen=True)
class KeptRunRow:
    kept: KeptRun
    is_current: bool
    """Whether the version has its very settings and inputs."""
    other_inputs: bool

    @property
    def label(self) -> str:
        return label_of(self.kept)


def label_of(kept: KeptRun) -> str:
    return kept.name or _("Run of %(when)s") % {"when": moment(kept.run.created_at)}


def finished() -> QuerySet[KeptRun]:
    found = KeptRun.objects.filter(run__state=Run.State.SUCCEEDED).select_related(
        "run__version__revision"
    )
    return found.defer("run__reports", "run__settings").order_by("-run_id")


def listed(version: Version) -> list[KeptRunRow]:
    """The latest first."""
    fingerprint, inputs = (
        contents.fingerprint(version),
        dict(version.inputs.values_list("kind", "tidy_id")),
    )
    return [
        KeptRunRow(kept, kept.run.fingerprint == fingerprint, kept.inputs != inputs)
        for kept in finished().filter(run__version=version)
    ]


def next_name(version: Version) -> str:
    taken = set(KeptRun.objects.filter(run__version=version).values_list("name", flat=True))
    names = (_("Trial %(n)d") % {"n": n} for n in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)
