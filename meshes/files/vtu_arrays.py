"""The XML of a VTK file, and its data arrays in every encoding and compression.

PyVista cannot read a user's file for us. VTK crashes or hangs on a count that is negative or too large, drops the
cells beyond a count that is too small without a word, and sets no limit on what a file unpacks to.
"""

import lzma
import re
import zlib
from base64 import b64decode
from collections.abc import Callable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from meshes.files.mesh_file import FormatError

_TYPES = {f"{name}{8 * size}": f"{code}{size}" for name, code in (("Int", "i"), ("UInt", "u")) for size in (1, 2, 4, 8)}
_TYPES |= {"Float32": "f4", "Float64": "f8"}
_UNPACKERS: dict[str, Callable[[bytes, int], bytes]] = {
    "vtkZLibDataCompressor": lambda block, size: zlib.decompressobj().decompress(block, size + 1),
    "vtkLZMADataCompressor": lambda block, size: lzma.LZMADecompressor().decompress(block, size + 1),
    "vtkLZ4DataCompressor": lambda block, size: _from_lz4(block, size),
}
_MOST_GROWTH, _ALWAYS_ALLOWED, _NEVER_ALLOWED = 200, 50e6, 2e9
"""A file may unpack to this many times its size, within these bounds in bytes. Meshes pack far less well."""


class VtkDocument:
    """A whole VTK XML file. Its arrays are decoded on request, each checked against its expected length."""

    def __init__(self, content: bytes) -> None:
        xml, found, appended = content.partition(b"<AppendedData")
        if b"<!ENTITY" in xml:
            raise FormatError("it is not a plain VTU file: it defines XML entities")
        try:
            if b"</VTKFile>" not in (appended or xml):
                raise FormatError("it is not a whole VTU file: </VTKFile> is missing")
            self.root = ElementTree.fromstring(xml + b"</VTKFile>" if found else xml)
        except ElementTree.ParseError as error:
            raise FormatError(f"it is not a whole VTU file ({error})") from None
        opening, _, self._appended = appended.rpartition(b"</AppendedData>")[0].partition(b"_")
        self._appended_raw = b"raw" in opening
        self._offsets = sorted({int(array.get("offset", 0)) for array in self.root.iter("DataArray")})
        self._order = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self._header = np.dtype(self._order + ("u8" if self.root.get("header_type") == "UInt64" else "u4"))
        self._compressor = self.root.get("compressor")
        self._allowed = min(max(_MOST_GROWTH * len(content), _ALWAYS_ALLOWED), _NEVER_ALLOWED)
        self._unpacked = 0

    @staticmethod
    def is_numeric(array: Element) -> bool:
        return array.get("type") in _TYPES

    def values(self, array: Element, count: int | None = None) -> np.ndarray:
        """An array's numbers, as (count,), or as (count, component) if it has several components."""
        name, components = array.get("Name", ""), int(array.get("NumberOfComponents") or 1)
        if not self.is_numeric(array):
            raise FormatError(f"the array '{name}' is of the unsupported type {array.get('type')}")
        dtype = np.dtype(self._order + _TYPES[array.attrib["type"]])
        text = (array.text or "") + "".join(child.tail or "" for child in array)
        try:
            if array.get("format", "ascii") == "ascii":
                values = np.array(text.split(), float if dtype.kind == "f" else int)
            else:
                values = np.frombuffer(self._payload(self._stored(array, text)), dtype)
        except (ValueError, zlib.error, lzma.LZMAError) as error:
            raise FormatError(f"the array '{name}' cannot be read: {error}") from None
        if count is not None and len(values) != count * components:
            raise FormatError(f"the array '{name}' has {len(values):,} values, not {count * components:,}")
        return values.reshape(-1, components) if components > 1 else values

    def _stored(self, array: Element, text: str) -> bytes:
        """An array's header and data."""
        if array.get("format") != "appended":
            return _from_base64(text.encode())
        start = int(array.get("offset", 0))
        end = next((offset for offset in self._offsets if offset > start), None)
        return self._appended[start:end] if self._appended_raw else _from_base64(self._appended[start:end])

    def _payload(self, stored: bytes) -> bytes:
        word = self._header.itemsize
        if not self._compressor:
            (size,) = np.frombuffer(stored, self._header, 1).tolist()
            return stored[word : word + size]
        if self._compressor not in _UNPACKERS:
            raise FormatError(f"the compressor {self._compressor} is not supported")
        blocks, block_size, last_size = np.frombuffer(stored, self._header, 3).tolist()
        packed_sizes = np.frombuffer(stored, self._header, blocks, 3 * word).tolist()
        sizes = [block_size] * (blocks - 1) + [last_size or block_size] if blocks else []
        self._unpacked += sum(sizes)
        if self._unpacked > self._allowed:
            raise FormatError(
                f"the file would unpack to {self._unpacked / 1e6:,.0f} MB, over the limit for its size, "
                f"{self._allowed / 1e6:,.0f} MB; if it is sound, save it without compression"
            )
        start, unpacked = (3 + blocks) * word, []
        for packed_size, size in zip(packed_sizes, sizes, strict=True):
            unpacked.append(_UNPACKERS[self._compressor](stored[start : start + packed_size], size))
            if len(unpacked[-1]) != size:
                raise FormatError("a compressed block does not have the size that its header gives")
            start += packed_size
        return b"".join(unpacked)


def _from_lz4(block: bytes, size: int) -> bytes:
    """Unpack an LZ4 block, for which Python has no module. A damaged one gives no bytes."""
    from vtkmodules.vtkIOCore import vtkLZ4DataCompressor

    compressor = vtkLZ4DataCompressor()
    compressor.AddObserver("ErrorEvent", lambda *_: None)  # or VTK would print it
    unpacked = compressor.Uncompress(block, len(block), size)
    return b"" if unpacked is None else bytes(memoryview(unpacked))


def _from_base64(text: bytes) -> bytes:
    """Decode base64 text, in which header and data may each have their own padding."""
    return b"".join(b64decode(run) for run in re.findall(rb"[^=]+=*", b"".join(text.split())))
