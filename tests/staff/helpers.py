"""Use pages as a browser would: read a form off the page, change some fields, and send it."""

import html
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.paths import EXAMPLES

EXAMPLE = EXAMPLES / "ejemplo-2011"


@dataclass
class Form:
    client: object
    action: str
    values: dict = field(default_factory=dict)
    buttons: dict = field(default_factory=dict)
    """The name of each, by its words."""

    def press(self, words, typed=None):
        """None among the typed values unticks a box."""
        name = self.buttons[words]
        sent = self.values | (typed or {}) | ({name: ""} if name else {})
        sent = {name: value for name, value in sent.items() if value is not None}
        return self.client.post(self.action, sent, follow=True)


class _Forms(HTMLParser):
    def __init__(self, client, url):
        super().__init__()
        self.client, self.url, self.forms, self.open = client, url, [], ("", "")

    def handle_starttag(self, tag, attributes):
        own = dict(attributes)
        name, kind = own.get("name"), own.get("type")
        if tag == "form":
            self.forms.append(Form(self.client, own.get("action") or self.url))
        elif tag == "input" and kind in ("checkbox", "radio"):
            if "checked" in own:
                self.forms[-1].values.setdefault(name, []).append(own.get("value", "on"))
        elif tag == "input" and kind != "file":
            self.forms[-1].values[name] = own.get("value") or ""
        elif tag == "option":
            if "selected" in own or self.open[1] not in self.forms[-1].values:
                self.forms[-1].values[self.open[1]] = own["value"]
        elif tag in ("select", "textarea", "button") and "disabled" not in own:
            self.open = tag, name

    def handle_data(self, text):
        tag, name = self.open
        if tag == "textarea":
            self.forms[-1].values[name] = text.removeprefix("\n").replace("\n", "\r\n")
        elif tag == "button":
            self.forms[-1].buttons[text.strip()] = name

    def handle_endtag(self, tag):
        if tag == self.open[0]:
            self.open = "", ""


def forms_in(markup, client=None, url=""):
    parser = _Forms(client, url)
    parser.feed(markup)
    return parser.forms


def form_with(response, words, nth=0):
    assert response.status_code == 200
    forms = forms_in(response.text, response.client, response.wsgi_request.get_full_path())
    found = [form for form in forms if words in form.buttons]
    assert found, f"No button “{words}” in: {text_of(response)}"
    return found[nth]


def press(response, words, typed=None, nth=0):
    return form_with(response, words, nth).press(words, typed)


def follow(response, words):
    link = re.search(rf'<a [^>]*href="([^"]+)"[^>]*>{re.escape(words)}<', response.text)
    assert link, f"No link “{words}” in: {text_of(response)}"
    return response.client.get(html.unescape(link[1]))


def text_of(response):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def file(name, content):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


def files_in(folder):
    return [file(path.name, path.read_bytes()) for path in sorted(folder.iterdir())]
