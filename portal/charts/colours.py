"""An office's colour, made fit for text."""

_CONTRAST = 7
"""With white: what WCAG asks at its highest level."""


def darkened(colour: str) -> str:
    """The lightest shade of #rrggbb that reads well on white, and white on it."""
    channels = list(bytes.fromhex(colour[1:]))
    while 1.05 / (_luminance(channels) + 0.05) < _CONTRAST:
        channels = [int(channel * 0.97) for channel in channels]
    return "#" + bytes(channels).hex()


def _luminance(channels: list[int]) -> float:
    shares = (channel / 255 for channel in channels)
    red, green, blue = (s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
