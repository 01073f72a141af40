"""The site file that a console shows, with or without edits that are not saved yet."""

from __future__ import annotations

import codecs
import dataclasses
import hashlib
import threading
from dataclasses import dataclass
from pathlib import Path

from tpg_ros.checking import Finding, warnings_as_findings
from tpg_ros.errors import InputError, TpgError
from tpg_ros.files.atomic import write_atomically
from tpg_ros.files.text import decoded, read_bytes
from tpg_ros.mission import Site, Task
from tpg_ros.mission.mission_file import is_site_file, parse_site
from tpg_ros.mission.site_editor import Edits, edit_site, own_places, with_map


class ConflictError(TpgError):
    """What a request rests on is no longer so."""


@dataclass(frozen=True)
class Draft:
    site: Site
    tasks: list[Task]  # Those of a mission file.
    revision: str  # Of the file that it began from.
    text: str
    warnings: list[Finding]


@dataclass(frozen=True)
class SiteFile:
    """It is read anew for each request. With a `map`, it need not exist before it is saved."""

    path: Path
    map: Path | None = None
    encoding: str | None = None
    is_read_only: bool = False
    _saving: threading.Lock = dataclasses.field(default_factory=threading.Lock)

    def draft(self, edits: Edits | None = None) -> Draft:
        return self._draft(self._bytes(), edits)

    def save(self, edits: Edits, revision: str) -> Draft:
        if self.is_read_only:
            raise InputError("this console was started read-only")
        with self._saving:
            self._check(old := self._bytes(), revision)
            draft = self._draft(old, edits)
            new = _encoded_like(old, draft.text)
            self._check(self._bytes(), revision)  # Editing takes a while.
            try:
                write_atomically(self.path, new)
            except OSError as error:
                raise InputError(f"{self.path}: cannot be written: {error.strerror}") from None
        return dataclasses.replace(draft, revision=_revision_of(new))

    def revision(self) -> str:
        try:
            return _revision_of(self._bytes())
        except InputError:
            return ""

    def own_places(self, draft: Draft) -> set[str] | None:
        """None if no place can be edited."""
        is_editable = not self.is_read_only and is_site_file(draft.text, self.path)
        return own_places(draft.text, self.path) if is_editable else None

    def _draft(self, data: bytes, edits: Edits | None) -> Draft:
        with warnings_as_findings() as warnings:
            text = decoded(data, self.path, self.encoding)
            if self.map and is_site_file(text, self.path):
                text = with_map(text, self.path, self.map)
            if edits:
                text = edit_site(text, self.path, edits, self.encoding)
            site, tasks = parse_site(text, self.path, self.encoding)
        site = dataclasses.replace(site, map=self.map or site.map)
        return Draft(site, tasks, _revision_of(data), text, warnings)

    def _bytes(self) -> bytes:
        return b"" if self.map and not self.path.exists() else read_bytes(self.path)

    def _check(self, data: bytes, revision: str) -> None:
        if _revision_of(data) != revision:
            raise ConflictError(f"{self.path.name} has changed since it was loaded")


def _revision_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _encoded_like(old: bytes, text: str) -> bytes:
    """In UTF-8, with the line ends and any byte order mark that it had."""
    text = text.replace("\n", "\r\n") if b"\r\n" in old else text
    return codecs.BOM_UTF8 * old.startswith(codecs.BOM_UTF8) + text.encode()
