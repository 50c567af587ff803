from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate, pre_migrate
from django.utils.translation import gettext_lazy as _


class RevisionsConfig(AppConfig):
    name = "portal.revisions"
    verbose_name = _("Revisions")

    def ready(self) -> None:
        pre_migrate.connect(_before_migrating, sender=self)
        post_migrate.connect(_after_migrating, sender=self)


def _before_migrating(using: str, plan: list, **_: Any) -> None:
    from portal.revisions.models import guards

    if any(migration.app_label == "revisions" for migration, _backwards in plan):
        guards.remove(using)


def _after_migrating(app_config: AppConfig, using: str, **_: Any) -> None:
    from django.contrib.auth.management import create_permissions

    from portal.revisions import roles
    from portal.revisions.models import guards

    executor = MigrationExecutor(connections[using])
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return  # The triggers and groups are written for the whole of today's schema.
    guards.install(using)
    create_permissions(app_config, verbosity=0, using=using)
    roles.create_groups(using)
