"""Open a workbook's zip safely, or say what the file really is."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Iterator

from pyofficeeditor import OpcPackage, PyOfficeEditorError
from pyofficeeditor._zip import DEFLATED, ZipArchive, ZipMember

from gp_xl.cells.grid import MOST_CELLS
from gp_xl.model.errors import FileError

MOST_BYTES = 512 * 2**20
MOST_PARTS = 20_000
#: The most that any XML part may hold, not counting a sheet's empty rows.
MOST_TAGS = 4 * MOST_CELLS
_CHUNK = 2**20
_SAVE_AS = 'Open it in Excel, and use Save As with the type "Excel Workbook (*.xlsx)".'
_SMALLER = "Copy the planning sheets to a workbook of their own."


def damaged(name: str) -> FileError:
    return FileError(f"{name} is damaged. Ask for it to be sent again, or use File > Open > Open and Repair in Excel.")


def too_large(name: str, limit: str) -> FileError:
    return FileError(f"{name} is too large: the limit is {limit}. {_SMALLER}")


def open_package(data: bytes, name: str) -> OpcPackage:
    _refuse_other_formats(data, name)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as listing:
            entries = listing.infolist()
            if sum(entry.file_size for entry in entries) > MOST_BYTES or len(entries) > MOST_PARTS:
                raise too_large(name, f"{MOST_BYTES // 2**20} MB unpacked, in {MOST_PARTS:,} parts")
            _refuse_other_packages({entry.filename for entry in entries}, name)
            if any(entry.flag_bits & 1 for entry in entries):
                raise FileError(f"{name} is a zip file with a password. Unpack the workbook from it first.")
            try:
                archive = ZipArchive.from_bytes(data)
            except PyOfficeEditorError:
                # Some programs write even small workbooks as zip64, which the editor does not read.
                archive = ZipArchive()
                for entry in entries:
                    archive.write(entry.filename, listing.read(entry))
        _measure(archive.members(), name)
        return OpcPackage(archive)
    except (zipfile.BadZipFile, zlib.error, PyOfficeEditorError, ValueError, EOFError, NotImplementedError):
        raise damaged(name) from None


def _refuse_other_formats(data: bytes, name: str) -> None:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        if "EncryptedPackage".encode("utf-16-le") in data or "EncryptionInfo".encode("utf-16-le") in data:
            raise FileError(
                f"{name} is protected by a password. Open it in Excel and use the Solve button, "
                "or save a copy with no password (File > Info > Protect Workbook)."
            )
        if name.lower().endswith((".xlsx", ".xlsm")) and "Workbook".encode("utf-16-le") not in data:
            raise FileError(
                f"{name} is protected by a password, or is an old .xls workbook. {_SAVE_AS} Set no password."
            )
        raise FileError(f"{name} is an old-style .xls workbook. {_SAVE_AS}")
    if not data:
        raise FileError(f"{name} is empty (0 bytes), so it is damaged. Ask for it to be sent again.")
    if not data.startswith(b"PK"):
        raise FileError(
            f"{name} is not an Excel workbook: it is damaged, or is text such as CSV or a web page. {_SAVE_AS}"
        )


def _refuse_other_packages(parts: set[str], name: str) -> None:
    if "xl/workbook.bin" in parts:
        raise FileError(f"{name} is a binary .xlsb workbook. {_SAVE_AS}")
    if "mimetype" in parts:
        raise FileError(f"{name} is an OpenDocument (.ods) file. {_SAVE_AS}")
    if "[Content_Types].xml" not in parts or parts & {"word/document.xml", "ppt/presentation.xml"}:
        raise FileError(f"{name} is not an Excel workbook, or is damaged. Choose an .xlsx or .xlsm file.")


def _chunks(member: ZipMember) -> Iterator[bytes]:
    if member.method != DEFLATED:
        yield member.inflate()
        return
    stream = zlib.decompressobj(-15)
    for start in range(0, len(member.stored), _CHUNK // 16):
        pending = member.stored[start : start + _CHUNK // 16]
        while pending and not stream.eof:
            yield stream.decompress(pending, _CHUNK)
            pending = stream.unconsumed_tail
    yield stream.flush()


def _measure(members: list[ZipMember], name: str) -> None:
    """Check every part a piece at a time, so that a small file cannot unpack into all of the memory."""
    cells = 0
    for member in members:
        size = checksum = tags = 0
        is_xml, is_sheet = member.name.endswith((".xml", ".rels")), "sheets/" in member.name
        for chunk in _chunks(member):
            if is_xml and not size and b"<!DOCTYPE" in chunk:
                raise damaged(name)
            size, checksum = size + len(chunk), zlib.crc32(chunk, checksum)
            if is_sheet and (b"v>" in chunk or b"is>" in chunk or b"f>" in chunk):
                values = chunk.count(b"/v>") + chunk.count(b":v>") // 2 + chunk.count(b"/is>")
                cells += max(values, chunk.count(b"/f>"))
            elif is_xml and not is_sheet and "pivotCache" not in member.name:
                tags += chunk.count(b"<")
            if size > member.file_size:
                raise damaged(name)
            if cells > MOST_CELLS or tags > MOST_TAGS:
                raise too_large(name, f"{MOST_CELLS:,} filled cells")
        if (size, checksum) != (member.file_size, member.crc):
            raise damaged(name)
