"""A raster's cells as a picture that a page can hold."""

import base64
import io

import numpy as np


def png_address(cells: np.ndarray, palette: bytes, *, compression: int) -> str:
    """Return a data URL. The rows run from the south; ``compression`` is from 1 (quick) to 9 (small)."""
    from PIL import Image

    image, file = Image.fromarray(cells[::-1]), io.BytesIO()
    image.putpalette(palette, "RGBA")
    image.save(file, "png", compress_level=compression)
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
