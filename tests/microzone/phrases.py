"""Finding the literal phrases that the source and its templates pass to a Translator."""

import ast
from pathlib import Path

import jinja2
from jinja2 import nodes

import microzone

SOURCE = Path(microzone.__file__).parent
NAMES = {"t", "translate"}


def literal_phrases():
    """Each phrase, with a place where it is used."""
    found = {}
    for path in sorted(SOURCE.rglob("*")):
        reader = {".py": _in_python, ".html": _in_template}.get(path.suffix)
        for phrase, line in reader(path.read_text(encoding="utf-8")) if reader else ():
            found.setdefault(phrase, f"{path.relative_to(SOURCE)}:{line}")
    return found


def _in_python(text):
    for node in ast.walk(ast.parse(text)):
        if not isinstance(node, ast.Call) or not node.args:
            continue
        if getattr(node.func, "id", None) in NAMES or getattr(node.func, "attr", None) in NAMES:
            first = node.args[0]
            for each in (first.body, first.orelse) if isinstance(first, ast.IfExp) else (first,):
                if isinstance(each, ast.Constant) and isinstance(each.value, str):
                    yield each.value, node.lineno


def _in_template(text):
    for call in jinja2.Environment().parse(text).find_all(nodes.Call):
        if getattr(call.node, "name", None) in NAMES and isinstance(call.args[0], nodes.Const):
            yield call.args[0].value, call.lineno
