"""Gathers the files that a source holds, within the limit on their unpacked size."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Literal

from solver.formats.origins import invalid
from solver.model import limits
from solver.prepare.guesses import Guesses

_MAX_FILES = 2_000
_READABLE = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".json", ".xls", ".ods", ".xlsb")
_OLE = b"\xd0\xcf\x11\xe0"
# Past any byte-order mark, white space and the zero bytes of UTF-16.
_JSON = re.compile(
    rb"(?:\xef\xbb\xbf|\x00*\xfe\xff|\xff\xfe)?[\s\x00]*(?:\{|\[[\s\x00]*[\[\]{\"\d]|```\x00*j|/\x00*[/*])"
)


@dataclass(frozen=True)
class File:
    name: str  # empty for a request's body
    kind: Literal["json", "text", "workbook"]
    content: bytes
    parts: dict[str, bytes] = field(default_factory=dict)  # a workbook's, unpacked


class Unpacker:
    def __init__(self, guesses: Guesses) -> None:
        self.guesses, self.room = guesses, limits.REQUEST_BYTES

    def files(self, source: bytes | Path | Sequence[Path]) -> list[File]:
        if isinstance(source, bytes):
            return list(self._open("", source))
        paths = [source] if isinstance(source, Path) else source
        return [file for path in paths for file in self._from_path(path)]

    def _from_path(self, path: Path) -> Iterator[File]:
        inside = (
            sorted(p for p in path.iterdir() if p.is_file() and self._wanted(p.name))
            if path.is_dir()
            else [path]
        )
        for member in inside:
            with member.open("rb") as file:
                content = file.read(self.room + 1)
            yield from self._open(member.name, content)

    def _wanted(self, name: str) -> bool:
        path = PurePosixPath(name.replace("\\", "/"))
        if any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in path.parts):
            return False  # what macOS and an open Excel leave beside a file
        if path.suffix.lower() not in _READABLE:
            self.guesses.add("Files that are not CSV, xlsx or JSON were passed over", path.name)
        return path.suffix.lower() in _READABLE

    def _spend(self, size: int) -> None:
        self.room -= size
        if self.room < 0:
            raise invalid(
                f"The input is over the limit of {limits.REQUEST_BYTES >> 20} MB, once unpacked. Send less."
            )

    def _open(self, name: str, content: bytes, nested: bool = False) -> Iterator[File]:
        title = name or "The file"
        self._spend(len(content))
        if content.startswith(_OLE):
            raise invalid(f"{title} is an old .xls workbook, or has a password. Save it as .xlsx, with none.")
        if not content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            if not content[:1000].strip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n") and len(content) <= 1000:
                raise invalid(f"{title} is empty. Export or save it again.")
            is_json = name.lower().endswith(".json") or _JSON.match(content)
            yield File(name, "json" if is_json else "text", content)
            return
        self._spend(-len(content))  # an archive counts for what it holds
        parts = self._unzip(title, content)
        if "xl/workbook.xml" in parts:
            yield File(name, "workbook", content, parts)
        elif nested or "xl/workbook.bin" in parts or "mimetype" in parts or "[Content_Types].xml" in parts:
            raise invalid(f"{title} is not an .xlsx workbook. Save it as one, or as CSV files.")
        else:
            for member in filter(self._wanted, sorted(parts)):
                self._spend(-len(parts[member]))
                yield from self._open(re.split(r"[/\\]", member)[-1], parts[member], nested=True)

    def _unzip(self, title: str, content: bytes) -> dict[str, bytes]:
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                members = [member for member in archive.infolist() if not member.filename.endswith("/")]
                if len(members) > _MAX_FILES:
                    raise invalid(f"{title} holds more than the limit of {_MAX_FILES:,} files. Send fewer.")
                if len({member.filename.lower() for member in members}) < len(members):
                    raise invalid(f"{title} holds two files of one name. Keep one.")
                if any(
                    member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
                    for member in members
                ):
                    raise invalid(
                        f"{title} uses an unusual compression. Zip it again with the default, deflate."
                    )
                self._spend(sum(member.file_size for member in members))
                return {member.filename: _read(archive, member) for member in members}
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError):
            raise invalid(f"{title} is a damaged zip or workbook. Save or send it again.") from None
        except RuntimeError:
            raise invalid(f"{title} has a password. Save it with none.") from None


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """No more than its stated size: one that holds more then fails its checksum."""
    with archive.open(member) as file:
        return file.read(member.file_size + 1)
