"""Makes people's photos safe to print and to show."""

import warnings
from io import BytesIO

LONGEST_SIDE = 1400
MOST_PIXELS = 64_000_000
FORMATS = ("JPEG", "PNG", "WEBP", "GIF")


def as_jpeg(content: bytes) -> bytes | None:
    """Return the picture as an upright, small JPEG without its metadata, or None if it is no picture."""
    from PIL import Image, ImageOps  # 5 MB that most nights never need

    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(BytesIO(content), formats=FORMATS) as opened,
        ):
            if opened.width * opened.height > MOST_PIXELS:
                return None
            opened.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
            upright = ImageOps.exif_transpose(opened).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    picture = Image.new("RGB", upright.size, "white")
    out = BytesIO()
    picture.paste(upright, mask=upright)
    picture.save(out, "JPEG", quality=85)
    return out.getvalue()
