"""A revision as a folder: revision.toml and one file for each kind of input."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import tomli_w

from portal.intake.reading import Reading, read
from portal.intake.tidy import to_csv
from projections.catalogue.registry import INPUT_KINDS
from projections.revision import Revision
from projections.settings import Settings, read_settings


@dataclass(frozen=True)
class FolderFile:
    filename: str
    data: bytes
    choices: dict[str, str]
    reading: Reading


@dataclass(frozen=True)
class Folder:
    revision: Revision
    files: dict[str, FolderFile]


def read_folder(path: Path | str) -> Folder:
    path = Path(path)
    settings = read_settings(tomllib.loads((path / "revision.toml").read_text("utf-8")))
    files = {}
    for kind in INPUT_KINDS:
        if (file := path / f"{kind}.csv").exists():
            data = file.read_bytes()
            files[kind] = FolderFile(file.name, data, {}, read(kind, data, filename=file.name))
    return Folder(Revision(settings, {k: f.reading.frame for k, f in files.items()}), files)


def write_folder(path: Path | str, settings: Settings, frames: Mapping[str, pd.DataFrame]) -> None:
    path = Path(path)
    path.mkdir(parents=True, exist_ok=True)
    (path / "revision.toml").write_text(tomli_w.dumps(settings.as_data()), "utf-8")
    for kind, frame in frames.items():
        (path / f"{kind}.csv").write_bytes(to_csv(frame))
