from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from portal.operations.web_server import WebServer


class Command(BaseCommand):
    help = "Run the web server (gunicorn) alone."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--bind", default="127.0.0.1:8000", help="HOST:PORT or unix:PATH")

    def handle(self, *args: Any, bind: str, **options: Any) -> None:
        WebServer(bind).run()
