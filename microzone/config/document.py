"""A config file as editors leave it, read into plain data and the line of each key."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from microzone.config.problems import Key
from microzone.errors import InputError

_QUOTED_WITH_BACKSLASH = re.compile(r'(?<=[\s\[{,])"([^"\n]*\\[^"\n]*)"(?=[ ]*([,}\]#]|$))', re.M)
_DELIBERATE_ESCAPE = re.compile(r"\\\\|\\u[0-9a-fA-F]{4}|\\x[0-9A-F]{2}")
_MAX_KEYS = 100_000  # aliases can make a small file endless


@dataclass(frozen=True)
class Document:
    content: dict[str, Any]
    lines: dict[Key, int]

    def line(self, key: Key) -> int:
        """The line of the key, or of the nearest parent that is written."""
        written = (key[:depth] for depth in range(len(key), 0, -1))
        return next((self.lines[part] for part in written if part in self.lines), 1)


class _Loader(yaml.SafeLoader):
    """Leaves as typed what YAML 1.1 would rewrite: 2016-05-01, 010 (octal), 1:30, 2016.10."""

    def construct_plain(self, node: yaml.ScalarNode) -> Any:
        for number in (int, float):
            try:
                if str(number(node.value)) == node.value:
                    return number(node.value)
            except ValueError:
                continue
        return node.value  # the model reads it as a number where it wants one


for _tag in ("timestamp", "int", "float"):
    _Loader.add_constructor(f"tag:yaml.org,2002:{_tag}", _Loader.construct_plain)


def read_document(path: Path) -> Document:
    text = _QUOTED_WITH_BACKSLASH.sub(_keep_backslashes, _read_text(path))
    lines: dict[Key, int] = {}
    try:
        root = yaml.compose(text, _Loader)
        if not isinstance(root, yaml.MappingNode):
            raise InputError(
                f"{path}, line 1: this is not a config. It needs at least `surveys:` with "
                "`- stations: FILE` under it; `microzone init FOLDER` writes one."
            )
        _record_lines(root, (), lines, path)
        return Document(yaml.load(text, _Loader), lines)
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_problem(path, text, error)) from error
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path} is not YAML text. Save the config as UTF-8.") from error


def _read_text(path: Path) -> str:
    if path.is_dir():
        raise InputError(
            f"{path} is a folder. Give its config file; `microzone init {path}` writes one."
        )
    try:
        raw = path.read_bytes()
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8. Save the config as UTF-8.") from error
    # Word processors and web pages put in no-break spaces and curly quotes.
    text = re.sub(r"(?<=[\s\[{,])“([^”\n]*)”(?=[ ]*([,}\]#\r\n]|$))", r'"\1"', text)
    lines = text.replace("\N{NO-BREAK SPACE}", " ").splitlines()
    return "\n".join(line.rstrip() for line in lines)


def _keep_backslashes(match: re.Match[str]) -> str:
    """Between double quotes YAML would read the Windows path raw\\new as holding a new line."""
    if "\\" not in _DELIBERATE_ESCAPE.sub("", match[1]):
        return match[0]
    return "'" + match[1].replace("'", "''") + "'"


def _record_lines(node: yaml.Node, key: Key, lines: dict[Key, int], path: Path) -> None:
    children: list[tuple[str | int, yaml.Node, yaml.Node]] = []
    if isinstance(node, yaml.MappingNode):
        children = [(str(name.value), name, value) for name, value in node.value]
    elif isinstance(node, yaml.SequenceNode):
        children = [(index, value, value) for index, value in enumerate(node.value)]
    for part, start, value in children:
        line = start.start_mark.line + 1
        if (*key, part) in lines:
            raise InputError(
                f"{path}, line {line}: `{part}` is given twice (first on line "
                f"{lines[*key, part]}). Keep one, or start a new entry with `- `."
            )
        if len(lines) > _MAX_KEYS:
            raise InputError(f"{path}, line {line}: over {_MAX_KEYS} keys. Remove the aliases.")
        lines[*key, part] = line
        _record_lines(value, (*key, part), lines, path)


def _syntax_problem(path: Path, text: str, error: yaml.MarkedYAMLError) -> str:
    mark = error.problem_mark or error.context_mark
    number = mark.line if mark else 0
    line = "".join(text.split("\n")[number : number + 1])
    remedy = (
        "Indent with spaces, not tabs."
        if "\t" in line
        else "Check indentation and brackets here and just above, and quote text that holds `:`."
    )
    return f"{path}, line {number + 1}: {error.problem}. {remedy}"
