"""A revision as a folder: revision.toml and one file for each kind of input."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path, PurePath
from typing import Any

import pandas as pd
import tomli_w

from portal.intake.choices import for_export
from portal.intake.files.delimited import decoded
from portal.intake.files.sheets import check_size
from portal.intake.findings import Findings
from portal.intake.labels.territories import FROM_FILE
from portal.intake.problems import IntakeError, Problem, Question, refusal
from portal.intake.reading import Reading, kind_named, nearest_kind, read
from portal.intake.tidy import to_csv
from portal.intake.words import fold, quote, suggestion
from projections.catalogue.registry import INPUT_KINDS
from projections.inputs import territory_of
from projections.revision import Revision
from projections.settings import Settings, read_settings
from projections.text import Text, listed

SETTINGS_FILE = "revision.toml"
TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".px", ".json")
_OTHER_DATA_SUFFIXES = (".parquet", ".sav", ".dta", ".rds", ".dat", ".numbers")
# These say which departments and groups the other files may name.
_READ_FIRST = ("departments", "territory_groups", "territory_changes")

Choices = dict[str, str]


@dataclass(frozen=True)
class FolderFile:
    filename: str
    data: bytes
    choices: Choices
    reading: Reading


@dataclass(frozen=True)
class Folder:
    revision: Revision
    files: dict[str, FolderFile]


def read_folder(path: Path | str) -> Folder:
    """IntakeError lists the problems of all its files at once; SettingsError, of its settings."""
    path = Path(path)
    if not (path / SETTINGS_FILE).is_file():
        raise refusal(
            Text("{path} is not a revision's folder: it has no {name}."),
            path=str(path),
            name=SETTINGS_FILE,
        )
    settings, choices = read_revision_toml(read_file(path / SETTINGS_FILE))
    paths, problems = _files_by_kind(path)
    questions: list[Question] = []
    files: dict[str, FolderFile] = {}
    # A file that makes the list of territories is read before those that need it.
    makers = [kind for kind in paths if FROM_FILE in choices.get(kind, {}).values()]
    for kind, file in sorted(
        paths.items(), key=lambda p: (p[0] != "departments", p[0] not in makers)
    ):
        frames = {name: files[name].reading.frame for name in _READ_FIRST if name in files}
        territory = territory_of(frames, country=settings.country)
        try:
            data, own = read_file(file), choices.get(kind, {})
            if "departments" in files:  # The list is made once, and a given one stands.
                own = {key: answer for key, answer in own.items() if answer != FROM_FILE}
            reading = read(kind, data, filename=file.name, territory=territory, choices=own)
            if reading.departments is not None:
                files["departments"] = list_made_by(reading)
            files[kind] = FolderFile(file.name, data, reading.choices, reading)
        except IntakeError as error:
            problems += [replace(problem, file=file.name) for problem in error.problems]
            questions += [replace(question, kind=kind) for question in error.questions]
            if kind == "departments" or (kind in makers and "departments" not in files):
                break
    if problems or questions:
        raise IntakeError(problems, questions)
    return Folder(Revision(settings, {k: file.reading.frame for k, file in files.items()}), files)


def list_made_by(reading: Reading) -> FolderFile:
    """The list of territories that a file made, as if it had been given as a file of its own."""
    assert reading.departments is not None
    name, data = "departments.csv", to_csv(reading.departments)
    return FolderFile(name, data, {}, read("departments", data, filename=name))


def read_file(path: Path | str) -> bytes:
    """A file's bytes; IntakeError if it is absent, unreadable or too large."""
    try:
        check_size(Path(path).stat().st_size)
        return Path(path).read_bytes()
    except OSError as error:
        raise refusal(
            Text("{path} cannot be read: {reason}."),
            path=str(path),
            reason=error.strerror,
        ) from None


def read_revision_toml(data: bytes) -> tuple[Settings, dict[str, Choices]]:
    """The settings, and the answers that its `[files.KIND]` tables give."""
    document = read_toml(data, SETTINGS_FILE)
    try:
        choices = _choices(document.pop("files", {}))
    except IntakeError as error:
        raise IntakeError(replace(p, file=SETTINGS_FILE) for p in error.problems) from None
    return read_settings(document), choices


def read_toml(data: bytes, filename: str) -> dict[str, Any]:
    """In whatever encoding and line ends an editor gave it."""
    try:
        check_size(len(data))
        return tomllib.loads(decoded(data, Findings({})).replace("\r\n", "\n").replace("\r", "\n"))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        wrong = Text("It is not valid TOML: {reason}.")
        raise IntakeError([Problem(wrong.format(reason=str(error)), file=filename)]) from None
    except IntakeError as error:
        raise IntakeError(replace(p, file=filename) for p in error.problems) from None


def _choices(tables: object) -> dict[str, Choices]:
    if not isinstance(tables, dict) or not all(isinstance(t, dict) for t in tables.values()):
        raise refusal(Text("Answers go in a table for each kind of input, such as [files.births]."))
    return {kind_named(kind).name: dict(_flat(table)) for kind, table in tables.items()}


def _flat(table: dict, prefix: str = "") -> Iterator[tuple[str, str]]:
    """TOML makes tables of a dotted key such as `rows.geo`."""
    for key, answer in table.items():
        if isinstance(answer, dict):
            yield from _flat(answer, f"{prefix}{key}.")
        else:
            yield prefix + key, str(answer)


def kind_of(filename: str) -> str | None:
    """The kind that a file is named after: `fertility_rates.csv`, `Población.xlsx`."""
    path = PurePath(filename)
    if path.suffix.lower() not in (*TABLE_SUFFIXES, ".txt"):
        return None
    by_label = {fold(label): kind.name for kind in INPUT_KINDS.values() for label in kind.label}
    # Folding drops a footnote mark, and "births (1).csv" must not pass for "births.csv".
    stem = fold(path.stem.replace("(", " "))
    return (by_label | {fold(name): name for name in INPUT_KINDS}).get(stem)


def _files_by_kind(folder: Path) -> tuple[dict[str, Path], list[Problem]]:
    """In the order of reading. Hidden files, Excel's lock files and subfolders are passed over."""
    found: dict[str, list[Path]] = {kind: [] for kind in (*_READ_FIRST, *INPUT_KINDS)}
    problems = []
    for path in sorted(folder.iterdir()):
        if path.name.startswith((".", "~$")) or path.name == SETTINGS_FILE or path.is_dir():
            continue
        if kind := kind_of(path.name):
            found[kind].append(path)
        elif _looks_like_data(path):
            text = Text(
                "The file is not a table named after a kind of input, so it would not be used."
                "{hint} Rename it, or move it to a subfolder."
            )
            match = nearest_kind(path.name.partition(".")[0], cutoff=0.4)
            suffix = path.suffix if path.suffix.lower() in TABLE_SUFFIXES else ".csv"
            hint = suggestion(match and match + suffix)
            problems.append(Problem(text.format(hint=hint), file=quote(path.name)))
    twice = Text("Several files give the input “{kind}”: {names}. Keep one.")
    problems += [
        Problem(twice.format(kind=kind, names=listed(path.name for path in paths)))
        for kind, paths in found.items()
        if len(paths) > 1
    ]
    return {kind: paths[0] for kind, paths in found.items() if paths}, problems


def _looks_like_data(path: Path) -> bool:
    if path.suffix.lower() in {*TABLE_SUFFIXES, *_OTHER_DATA_SUFFIXES} - {".px"}:
        return True
    is_prose = path.suffix.lower() in (".md", ".pdf", ".doc", ".docx", ".odt", ".png", ".bak")
    return not is_prose and bool(nearest_kind(path.name.partition(".")[0], cutoff=0.8))


def write_folder(
    path: Path | str,
    settings: Settings,
    frames: Mapping[str, pd.DataFrame],
    choices: Mapping[str, Choices] | None = None,
) -> None:
    """Write a folder that `read_folder` reads back exactly. Other inputs in it are an error.

    `choices` are the answers about the original files, kept for those that will take their place.
    """
    path = Path(path)
    path.mkdir(parents=True, exist_ok=True)
    names = {f"{kind}.csv" for kind in frames}
    if strays := sorted(p.name for p in path.iterdir() if kind_of(p.name) and p.name not in names):
        raise refusal(
            Text("{path} already holds other inputs, which would be mixed with these: {names}."),
            path=str(path),
            names=listed(strays),
        )
    answers = {}
    for kind, frame in frames.items():
        (path / f"{kind}.csv").write_bytes(data := to_csv(frame))
        if own := for_export((choices or {}).get(kind, {}), data):
            answers[kind] = own
    document = settings.as_data() | ({"files": answers} if answers else {})
    (path / SETTINGS_FILE).write_bytes(tomli_w.dumps(document).encode())
