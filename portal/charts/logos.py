"""A logo drawn again as a PNG, so that nothing of the file but its picture reaches anyone."""

import base64
from xml.etree import ElementTree

import resvg_py
from docx.image.image import Image

from portal.charts.pictures import FONTS

_MOST_PIXELS = 30_000_000
_SELF_CONTAINED = ("#", "data:image/png", "data:image/jp", "data:image/gif")
_WIDEST = 5
"""Times its height."""


def as_png(image: bytes, height: int) -> bytes:
    """From an SVG, PNG, JPEG or GIF. Raises ValueError for anything else."""
    try:
        drawing = _checked(image) if b"<svg" in image[:4096] else _wrapped(image)
        return resvg_py.svg_to_bytes(
            drawing, width=_WIDEST * height, height=height, dpi=96, font_dirs=[str(FONTS)]
        )
    except Exception as error:  # Each reader has errors of its own.
        raise ValueError(repr(error)) from error


def _checked(image: bytes) -> str:
    """The renderer would open any file of the server that a drawing names."""
    for element in ElementTree.fromstring(image).iter():
        links = (value for name, value in element.items() if name.endswith("href"))
        is_link = element.tag.rpartition("}")[2] == "a"
        if not is_link and not all(link.startswith(_SELF_CONTAINED) for link in links):
            raise ValueError("it refers to other files")
    return image.decode("utf-8-sig")


def _wrapped(image: bytes) -> str:
    read = Image.from_blob(image)
    if read.ext not in ("png", "jpg", "gif") or read.px_width * read.px_height > _MOST_PIXELS:
        raise ValueError("too large, or of another kind")
    size = f'width="{read.px_width}" height="{read.px_height}"'
    data = f"data:{read.content_type};base64,{base64.b64encode(image).decode()}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}><image {size} href="{data}"/></svg>'
