"""The font of a page or a figure."""

import base64

from ..base.errors import InputError
from ..base.files import read_bytes

FAMILIES = "Inter, 'Helvetica Neue', Arial, sans-serif"
OWN_FAMILIES = f"'PoleMorph Labels', {FAMILIES}"
EM = 0.963  # the font size that makes Inter's capitals as high as text of size 1 has them
_SIGNATURES = (b"\0\1\0\0", b"true", b"OTTO", b"wOFF", b"wOF2")
_MOST_BYTES = 64 << 20


def font_face(path: str) -> str:
    """Write the CSS that embeds a font file for all text, or nothing if the path is empty."""
    if not path:
        return ""
    data = read_bytes(path, _MOST_BYTES)
    if not data.startswith(_SIGNATURES):
        raise InputError(
            f"Cannot read the font {path}. Give the path of a .ttf, .otf or .woff2 file.",
            options=["font"],
        )
    source = f"data:font/ttf;base64,{base64.b64encode(data).decode()}"
    return f"@font-face {{ font-family: 'PoleMorph Labels'; src: url({source}); }}"
