"""Reading a station's files, whatever their format. The content decides, not the extension."""

import contextlib
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from hvsr.errors import HvsrError, raise_if_machine_fault
from hvsr.formats import archives
from hvsr.formats.geopsy import HvFile, read_hv
from hvsr.formats.seismic import TRUNCATED, UnknownFormatError, obspy_reads, read_seismic
from hvsr.formats.sniff import HEAD_BYTES, sniff
from hvsr.formats.text import is_text_recording, read_text
from hvsr.traces import Reading, Trace, check_length, join_traces

Paths = str | PathLike[str] | Iterable[str | PathLike[str]]

_RECORDINGS = ("MSEED", "SEED", "mseed3", "SAC", "SEG2", "hv", "obspy")
# Binary files without a signature, which are not worth asking ObsPy about.
_NOT_RECORDINGS = (".dbf", ".sbn", ".sbx", ".qix", ".npy", ".pyc", ".mp4", ".heic", ".gpy", ".db")


def read_traces(
    paths: Paths, *, columns: Sequence[str] | None = None, sample_rate_hz: float | None = None
) -> Reading:
    """Every channel in the files, joined where one file continues another.

    `columns` and `sample_rate_hz` are for text files that do not state them.
    """
    reading, _ = read_files(paths, columns=columns, sample_rate_hz=sample_rate_hz)
    if not reading.traces:
        raise HvsrError("the files hold H/V curves, not recordings")
    return reading


def read_files(
    paths: Paths, *, columns: Sequence[str] | None = None, sample_rate_hz: float | None = None
) -> tuple[Reading, list[HvFile]]:
    """Traces and finished curves. One bad file among good ones is a doubt, not an error."""
    reader = _Reader(columns, sample_rate_hz)
    failures = []
    for path in map(Path, [paths] if isinstance(paths, str | PathLike) else paths):
        try:
            reader.add(path, path.name)
        except FileNotFoundError:
            if path.exists():  # it is tempfile, finding no folder with room
                raise
            failures.append(f"{path.name}: the file is missing")
        except OSError as error:
            raise_if_machine_fault(error)
            failures.append(f"{path.name}: unreadable: it cannot be opened ({error.strerror})")
        except HvsrError as error:
            failures.append(f"{path.name}: {error}")
        check_length(reader.samples)
    if not reader.traces and not reader.curves:
        raise HvsrError(_first_few(failures) or "no recording was given")
    doubts = [_first_few(some) for some in (failures, reader.doubts) if some]
    traces = tuple(join_traces(_drain(reader.traces)))
    curves = {file.curve.mean.tobytes(): file for file in reader.curves}  # a copy is no repeat
    return Reading(traces, tuple(doubts), tuple(reader.warnings)), list(curves.values())


def looks_like_recording(path: str | PathLike[str]) -> bool:
    """Whether the file's start is that of a recording, a .hv curve or an archive of them."""
    file = Path(path)
    try:
        head = _head(file)
        kind = sniff(head)
        if kind == "binary":
            return file.suffix.lower() not in _NOT_RECORDINGS and obspy_reads(file)
        if kind not in archives.KINDS:
            return _is_recording(head)
        members = archives.members(file, kind, file.name)
        return any(_holds_recording(name, stream.read(HEAD_BYTES)) for name, stream in members)
    except (HvsrError, *archives.DAMAGE):
        return False


def _is_recording(head: bytes) -> bool:
    kind = sniff(head)
    return kind in _RECORDINGS or (kind == "text" and is_text_recording(head))


def _holds_recording(name: str, head: bytes) -> bool:
    if sniff(head) == "tar":
        # Each entry's header fills a block, and its content starts at the next.
        entries = (at for at in range(0, 8192, 512) if sniff(head[at : at + 512]) == "tar")
        return any(_is_recording(head[at + 512 :]) for at in entries)
    # GCF has no signature.
    return _is_recording(head) or name.lower().endswith((".gcf", ".mseed.gz", ".sac.gz"))


@dataclass
class _Reader:
    columns: Sequence[str] | None
    sample_rate_hz: float | None
    traces: list[Trace] = field(default_factory=list)
    curves: list[HvFile] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    samples: int = 0

    def add(self, path: Path, name: str) -> None:
        kind = sniff(_head(path))
        if kind not in archives.KINDS:
            self._add_plain(path, name)
            return
        before = len(self.traces) + len(self.curves)
        with tempfile.TemporaryDirectory(prefix="hvsr-") as folder:
            self._add_packed(path, name, archives.Unpacker(Path(folder)), depth=0)
        if len(self.traces) + len(self.curves) == before:
            raise HvsrError("the archive holds no recording")

    def _add_packed(self, path: Path, name: str, unpacker: archives.Unpacker, depth: int) -> None:
        kind = sniff(_head(path))
        if kind not in archives.KINDS:
            # Notes and photographs travel in archives too.
            with contextlib.suppress(UnknownFormatError):
                if kind != "empty":
                    self._add_plain(path, name)
        elif depth < archives.MAX_DEPTH:
            for inner, member in unpacker.unpack(path, kind, name):
                self._add_packed(member, inner, unpacker, depth + 1)
        check_length(self.samples)

    def _add_plain(self, path: Path, name: str) -> None:
        head = _head(path)
        kind = sniff(head)
        if kind == "empty":
            raise HvsrError("unreadable: the file is empty")
        if kind == "other":
            raise UnknownFormatError
        if kind == "hv":
            self.curves.append(read_hv(path, head))
            self.doubts += [TRUNCATED.format(name=name)] * self.curves[-1].cut_short
            return
        if kind == "text":
            reading = read_text(
                path, name, head, columns=self.columns, sample_rate_hz=self.sample_rate_hz
            )
        else:
            reading = read_seismic(path, name, kind)
        if not reading.traces:
            raise HvsrError("unreadable: the file is truncated or holds no samples")
        self.traces += reading.traces
        self.doubts += reading.doubts
        self.warnings += reading.warnings
        self.samples += sum(len(trace.samples) for trace in reading.traces)


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(HEAD_BYTES)


def _drain(traces: list[Trace]) -> Iterator[Trace]:
    """Hand the traces over, keeping no reference that would hold their memory."""
    traces.reverse()
    while traces:
        yield traces.pop()


def _first_few(problems: list[str]) -> str:
    if len(problems) < 2:
        return "".join(problems)
    return f"{problems[0]} (and {len(problems) - 1} more)"
