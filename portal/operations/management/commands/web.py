from argparse import ArgumentParser
from typing import Any

from portal.commands import CohorteCommand
from portal.operations.web_server import WebServer


class Command(CohorteCommand):
    help = "Run the web server (gunicorn) alone."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--bind", default="127.0.0.1:8000", help="HOST:PORT or unix:PATH")

    def handle(self, *args: Any, bind: str, **options: Any) -> None:
        WebServer(bind).run()
