"""Keep a draft's runs, to compare them and to go back to their hypotheses."""

from django.db import transaction
from django.utils.translation import gettext as _

from portal.revisions import audit, status
from portal.revisions.actions import common
from portal.revisions.actions.drafts import save_settings
from portal.revisions.audit import Action
from portal.revisions.errors import Refused
from portal.revisions.models import ACTIVE, KeptRun, Run, Version
from portal.revisions.roles import Actor
from portal.revisions.running.outputs import drop_earlier_tables
from portal.revisions.storing import contents
from projections.defaults import WORDING

KEPT_UNASKED = 3
_LONGEST_NAME = 80


@transaction.atomic
def keep_run(*, run: Run, name: str = "", actor: Actor) -> KeptRun:
    """Or rename one that is kept. Without a name, it lasts only while it is among the last few."""
    common.require_editor(actor)
    version = run.version
    common.lock(version, Version.State.DRAFT)
    kept = KeptRun.objects.filter(run=run).first()
    if kept is None:
        if run.fingerprint != contents.fingerprint(version):
            raise Refused(_("Inputs or hypotheses have changed since that run. Run it again."))
        inputs = dict(version.inputs.values_list("kind", "tidy_id"))
        kept = KeptRun.objects.create(run=run, settings=version.stated, inputs=inputs)
    if name := common.printable(name)[:_LONGEST_NAME]:
        kept.name = name
        kept.save()
        audit.record(version, Action.RUN_KEPT, actor, run=run.pk, note=name)
    own = KeptRun.objects.filter(run__version=version)
    own.exclude(run__state__in=(*ACTIVE, Run.State.SUCCEEDED)).delete()
    own.filter(name="", run__fingerprint=run.fingerprint, run__lt=run.pk).delete()
    old = own.filter(name="").order_by("-run_id").values_list("pk", flat=True)[KEPT_UNASKED:]
    own.filter(pk__in=list(old)).delete()
    return kept


@transaction.atomic
def forget_run(*, kept: KeptRun, actor: Actor) -> None:
    common.require_editor(actor)
    version = kept.run.version
    common.lock(version, Version.State.DRAFT)
    audit.record(version, Action.RUN_FORGOTTEN, actor, run=kept.run_id, note=kept.name)
    kept.delete()
    if results := status.results(version):
        drop_earlier_tables(results)


def go_back_to(*, kept: KeptRun, actor: Actor, edition: int | None = None) -> None:
    """Give the draft a kept run's hypotheses and scenarios. Its words and inputs stay."""
    version = kept.run.version
    words = {key: value for key, value in version.settings.items() if key in WORDING}
    hypotheses = {key: value for key, value in kept.stated.items() if key not in WORDING}
    save_settings(version=version, settings=words | hypotheses, edition=edition, actor=actor)
