"""PNG files from pixels. Pillow spends most of its time on trying filters, which gain a plot nothing."""

import struct
import zlib

import numpy as np

_COLOUR_TYPES = {3: 2, 4: 6}
"""By the number of channels."""


def encoded(pixels: np.ndarray, dpi: float | None = None) -> bytes:
    """From bytes (row, column, RGB or RGBA)."""
    height, width, channels = pixels.shape
    chunks = {b"IHDR": struct.pack(">IIBBxxx", width, height, 8, _COLOUR_TYPES[channels])}
    if dpi:
        per_metre = round(dpi / 0.0254)
        chunks[b"pHYs"] = struct.pack(">IIB", per_metre, per_metre, 1)
    rows = np.pad(pixels.reshape(height, -1), ((0, 0), (1, 0)))  # a zero ahead of each says that it has no filter
    chunks |= {b"IDAT": zlib.compress(rows.tobytes(), 2), b"IEND": b""}
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))
        for name, body in chunks.items()
    )
