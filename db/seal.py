"""Keeps a backup's checksum in its SQLite header. SQLite's own check would pass a changed word or photo."""

import zlib
from pathlib import Path
from typing import BinaryIO

MAGIC = b"SQLite format 3\0"
HEADER_BYTES = 100
JOURNAL_KIND = 18
ROLLBACK = 1
CHECKSUM = slice(60, 64)  # PRAGMA user_version
# PRAGMA application_id
MARK = slice(68, 72)
SEALED = b"RAPP"


def seal(path: Path) -> None:
    with path.open("r+b") as file:
        header = bytearray(file.read(HEADER_BYTES))
        header[CHECKSUM] = _checksum(file)
        header[MARK] = SEALED
        file.seek(0)
        file.write(header)


def is_sqlite(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def is_broken(path: Path) -> bool:
    """Return whether a sealed backup has changed. A restored one keeps the mark, but is in WAL mode."""
    with path.open("rb") as file:
        header = file.read(HEADER_BYTES)
        return (
            header[MARK] == SEALED
            and header[JOURNAL_KIND] == ROLLBACK
            and header[CHECKSUM] != _checksum(file)
        )


def _checksum(file: BinaryIO) -> bytes:
    checksum = 0
    while block := file.read(2**20):
        checksum = zlib.crc32(block, checksum)
    return checksum.to_bytes(4)
