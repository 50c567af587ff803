"""Store a run's tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.db import transaction

from portal.revisions.models import OutputTable, Run
from portal.revisions.storing import blobs, contents
from portal.tables import storage
from projections.analysis import Result
from projections.defaults import resolved


@dataclass(frozen=True)
class Outputs:
    """Results made ready beforehand, so that the transaction that stores them is short."""

    tables: dict[tuple[str, str], bytes]
    reports: dict[str, Any]

    @classmethod
    def of(cls, scenarios: Mapping[str, Result]) -> "Outputs":
        return cls(
            {
                (scenario, name): storage.encode(table)
                for scenario, result in scenarios.items()
                for name, table in result.tables.items()
            },
            {name: result.report.model_dump(mode="json") for name, result in scenarios.items()},
        )

    def store(self, run: Run) -> None:
        """Call it in the transaction that ends the run."""
        # In one order everywhere, so that two runs with equal tables cannot deadlock.
        for data in sorted(set(self.tables.values())):
            blobs.store(data)
        OutputTable.objects.bulk_create(
            OutputTable(run=run, scenario=scenario, name=name, blob_id=blobs.checksum(data))
            for (scenario, name), data in self.tables.items()
        )
        run.reports = self.reports
        settings = contents.settings_of(run.version)
        run.settings = {
            name: resolved(settings, name, report.get("proposed"))
            for name, report in self.reports.items()
        }
        run.save(update_fields=["reports", "settings"])
        drop_earlier_tables(run)


def drop_earlier_tables(run: Run) -> None:
    """A draft may be run many times, and only its last results can be sent to review."""
    earlier = OutputTable.objects.filter(run__version=run.version_id).exclude(run=run)
    earlier = earlier.filter(run__kept=None)
    checksums = set(earlier.values_list("blob_id", flat=True))
    earlier.delete()
    transaction.on_commit(partial(blobs.drop_unused, checksums))
