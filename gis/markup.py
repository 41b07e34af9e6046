"""Building XML in which any text stays text."""

import re
from xml.etree.ElementTree import Element, SubElement, tostring

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def add(parent: Element, tag: str, text: object = None, /, **attributes: object) -> Element:
    """Append a child element, and return it."""
    child = SubElement(parent, tag, {key: str(value) for key, value in attributes.items()})
    child.text = None if text is None else str(text)
    return child


def add_all(parent: Element, tag: str, /, **children: object) -> Element:
    """Append an element that holds a text element for each keyword."""
    element = add(parent, tag)
    for name, text in children.items():
        add(element, name, text)
    return element


def document(root: Element) -> bytes:
    """UTF-8, with the control characters that XML cannot hold replaced."""
    text = _FORBIDDEN.sub("\ufffd", tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}'.encode()
