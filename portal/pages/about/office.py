"""Who publishes, and what it calls its territories, as the method and the report name them."""

from dataclasses import dataclass
from pathlib import Path

from django.conf import settings

from projections.text import Text


@dataclass(frozen=True)
class Office:
    name: str
    logo: bytes
    """An image file's contents, or nothing."""
    colour: str
    """As #rrggbb, dark enough for text on white."""
    contact: str
    licence_name: str
    licence_url: str
    territory: Text
    """In lower case. Sentences use it and its plural without an article, so any gender fits."""
    territories: Text


def office() -> Office:
    logo = Path(settings.COHORTE_OFFICE_LOGO)
    return Office(
        name=settings.COHORTE_OFFICE_NAME,
        logo=logo.read_bytes() if logo.is_file() else b"",
        colour="#102f52",
        contact="",
        licence_name=settings.COHORTE_LICENCE_NAME,
        licence_url=settings.COHORTE_LICENCE_URL,
        territory=Text("department"),
        territories=Text("departments"),
    )
