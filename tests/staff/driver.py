"""A member of staff at a real browser. With SCREENSHOTS set to a folder, steps are pictured."""

import os
from pathlib import Path

from tests.browser import violations
from tests.stack import PATIENCE


class Person:
    def __init__(self, browser, url, *, audit=True, **context):
        self.context = browser.new_context(locale="es-UY", base_url=url, **context)
        self.page, self.audit, self.complaints = self.context.new_page(), audit, []
        self.faults = []
        self.page.set_default_timeout(PATIENCE * 1000)
        # The browser reports here whatever the Content Security Policy blocks.
        self.page.on("console", lambda m: m.type == "error" and self.complaints.append(m.text))
        self.page.on("pageerror", lambda error: self.complaints.append(str(error)))

    def __enter__(self):
        return self

    def __exit__(self, error, *_):
        self.context.close()
        assert error or not self.faults, "\n".join(self.faults)

    def sign_in(self, name, password):
        self.page.goto("/admin/")
        self.fill("Nombre de usuario", name)
        self.fill("Contraseña", password)
        self.click("Ingresar")

    def fill(self, label, text):
        self.page.get_by_label(label, exact=True).fill(text)

    def click(self, words):
        """The first link or button that says so, and wait for the page that it leads to."""
        named = {"name": words, "exact": True}
        target = self.page.get_by_role("button", **named).or_(
            self.page.get_by_role("link", **named)
        )
        with self.page.expect_navigation():
            target.first.click()

    def sees(self, words):
        self.page.get_by_text(words).first.wait_for(timeout=30_000)

    def look(self, name):
        """Note where the page breaks a rule of accessibility or the CSP, or overflows."""
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.screenshot(path=Path(folder, f"{name}.png"), full_page=True)
        found = list(self.complaints)
        if self.page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            found.append("wider than the window")
        if self.audit:
            # Charts have tests of their own, and their thousands of nodes make this slow.
            for rule in violations(self.page, {"exclude": [".chart"]}, preload=False):
                found += [f"{rule['id']} at {node['html'][:200]}" for node in rule["nodes"][:3]]
        self.faults += [f"{name}: {fault}" for fault in found]
        self.complaints.clear()
