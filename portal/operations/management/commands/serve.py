from argparse import ArgumentParser
from typing import Any

from portal.commands import CohorteCommand
from portal.operations.serving import serve


def port(text: str) -> int:
    if not 0 <= int(text) <= 65535:
        raise ValueError(text)
    return int(text)


class Command(CohorteCommand):
    help = "Run the broker, the worker, the sweep and the web server on 127.0.0.1, until Ctrl-C."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=port, default=8000, help="0 takes any free port")
        parser.add_argument("--no-examples", action="store_true", help="do not load the examples")

    def handle(self, *args: Any, port: int, no_examples: bool, **options: Any) -> None:
        serve(port, examples=not no_examples, say=self.say)

    def say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()
