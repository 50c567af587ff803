"""Run the `main` of some or all of a package's modules, each in a process of its own."""

import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path


def topics_of(package: str) -> list[str]:
    folder = Path(importlib.import_module(package).__path__[0])
    names = [module.name for module in pkgutil.iter_modules([str(folder)])]
    return [
        name
        for name in names
        if (folder / f"{name}.py").is_file()
        and "\ndef main(" in (folder / f"{name}.py").read_text()
        if name != "__main__"
    ]


def run_topics(package: str, wanted: list[str]) -> None:
    """A fresh process keeps one topic's memory and imports out of another's figures."""
    known = topics_of(package)
    if unknown := set(wanted) - set(known):
        sys.exit(f"No such topic: {', '.join(sorted(unknown))}. There are: {', '.join(known)}.")
    failed = []
    for topic in wanted or known:
        print(f"\n## {topic}\n", flush=True)
        code = f"from {package}.{topic} import main; main()"
        if subprocess.run([sys.executable, "-c", code], check=False).returncode:
            failed.append(topic)
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}.")
