import re

from portal.pages.about import markdown

HOSTILE = (
    "<script>alert(1)</script> <img src=x onerror=alert(1)> [a](javascript:alert(1)) "
    "[b](data:text/html,x) ![c](https://example.org/c.png) <style>*{}</style>"
)


def test_html_stays_text_and_nothing_is_loaded_or_run():
    for markup in (markdown.html(HOSTILE), markdown.inline(HOSTILE)):
        assert set(re.findall(r"<(\w+)", markup)) <= {"p", "a"}
        assert re.findall(r'href="([^"]*)', markup) == ["https://example.org/c.png"]
        assert "&lt;script&gt;alert(1)&lt;/script&gt;" in markup


def test_headings_fit_under_the_page_s_and_skip_no_level():
    markup = markdown.html("### a\n# b\n#### c\n#### d\n# e", under=2)
    assert re.findall(r"<h(\d)", markup) == ["3", "3", "4", "4", "3"]
