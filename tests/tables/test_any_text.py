"""Published text is frozen, so each writer must take whatever it holds."""

import pytest

from projections.territory import Department, Territory
from projections.text import same
from tests.tables import samples
from tests.tables.samples import sample
from tests.tables.test_formats import read_px, written


@pytest.mark.parametrize("word", ["año", "население", "人口", "https://a.example/revision-2023/"])
def test_px_declares_its_encoding_and_wraps_text_by_bytes_and_between_words(word):
    data = written("px", sample("births"), correction_note=f"{word} " * 200)
    assert data.startswith(b'CHARSET="Unicode";') and b'CODEPAGE="utf-8";' in data
    head = data.partition(b"DATA=")[0]
    assert max(map(len, head.splitlines())) <= 256
    assert head.decode().count(word) >= 200
    assert f"{word} " * 199 in head.decode().replace('"\r\n"', "")


def test_every_character_leaves_a_workbook_and_a_px_file_readable(tmp_path):
    odd = "uno\x0bdos" + "".join(map(chr, [*range(0xA1), 0x2028, 0xD800, 0xFFFE, 0xFFFF]))
    places = (Department("A", odd.replace("\ud800", "")), Department("B", "<r>&</r>"))
    table = sample("births", territory=Territory("UY", "Uruguay", places))
    source = {"title": same(odd), "correction_note": odd * 300, "office": odd}
    for side in ("rows", "columns"):
        book = samples.read_workbook(written("xlsx", table, {side: "department"}, **source))
        texts = [str(value) for row in book.active.values for value in row]
        assert any(text.startswith("uno\ndos") for text in texts)
        assert "<r>&</r>" in map(str.strip, texts)
    assert len(read_px(written("px", table, **source), tmp_path)["DATA"]) == table.size
