from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from portal.intake.folder import read_folder
from portal.revisions.management.base import PlainCommand
from portal.tables.selection import select
from portal.tables.writers.tidy_csv import in_pieces
from projections import plan
from projections.catalogue.registry import TABLES


class Command(PlainCommand):
    help = "Compute a revision folder, with no database or server, and write DIR/<table>.csv."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path, help="revision.toml and a file for each input")
        parser.add_argument("--out", type=Path, required=True, metavar="DIR")
        parser.add_argument("--scenario", metavar="NAME", help="default: the main one")
        parser.add_argument(
            "--table",
            action="append",
            metavar="NAME",
            help="write only this table; repeatable",
        )
        parser.add_argument(
            "--basis",
            action="store_true",
            help="add the column basis: given, adjusted, modelled or projected",
        )

    def handle(
        self,
        *,
        folder: Path,
        out: Path,
        scenario: str | None,
        table: list[str] | None = None,
        basis: bool = False,
        **_: Any,
    ) -> None:
        if out.resolve() == folder.resolve():
            raise CommandError("The tables would overwrite the inputs. Choose another --out.")
        if unknown := [name for name in table or () if name not in TABLES]:
            raise CommandError(f"There is no table {unknown[0]}. There are: {', '.join(TABLES)}.")
        source = read_folder(folder)
        self.tell_folder(source)
        names = source.revision.settings.scenario_names
        scenario = scenario or names[0]
        result = plan.compute(source.revision, scenario=scenario)[scenario]
        self.tell_reports({scenario: result.report})
        if len(names) > 1:
            self.tell(f"Scenario: {scenario}. --scenario chooses among: {', '.join(names)}.")
        if absent := [name for name in table or () if name not in result.tables]:
            raise CommandError(
                f"This revision has no table {', '.join(absent)}. "
                f"Its tables are: {', '.join(result.tables)}."
            )
        out.mkdir(parents=True, exist_ok=True)
        for name in dict.fromkeys(table or result.tables):
            path = out / f"{name}.csv"
            with path.open("wb") as file:
                file.writelines(in_pieces(select(result.tables[name], {}), with_basis=basis))
            self.stdout.write(str(path))
        if not all(check.passed for check in result.report.checks):
            raise CommandError("The tables were written, but a check failed: do not publish them.")
