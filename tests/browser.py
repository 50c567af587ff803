"""The system's Chromium, driven by Playwright."""

import os
from contextlib import contextmanager
from unittest import mock

from axe_playwright_python.sync_playwright import Axe

from tests.needs import program

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
]
AXE = Axe().axe_script


def violations(page, context=None, **options):
    """Axe's. Sending back the rules that pass too, as `Axe.run` does, is slow."""
    page.evaluate(AXE)
    return page.evaluate(
        "async ([context, options]) => (await axe.run(context ?? document, options)).violations",
        [context, {"resultTypes": ["violations"], **options}],
    )


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    # The shell is the same engine with no interface around it, and takes far less of the processor.
    executable = program("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    # Playwright keeps an event loop in this thread, which Django would take for async code.
    with mock.patch.dict(os.environ, DJANGO_ALLOW_ASYNC_UNSAFE="true"), sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=executable, args=FLAGS)
        try:
            yield browser
        finally:
            browser.close()
