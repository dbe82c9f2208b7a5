"""XML that cannot reach outside its file or grow without bound."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from skerry.islands.errors import InputError
from skerry.problems.files.text import read_text

MOST_XML_BYTES = 64 * 2**20
# Illustrator names its namespaces by entities like this.
_PLAIN_ENTITY = re.compile(r'<!ENTITY\s+(ns_\w+)\s+"([\w:/.#-]{1,100})"\s*>')


def read_xml(path: Path) -> Element:
    text = read_text(path, MOST_XML_BYTES).lstrip()
    for name, value in _PLAIN_ENTITY.findall(text)[:20]:
        text = text.replace(f'"&{name};"', f'"{value}"')
    try:
        return ElementTree.fromstring(_PLAIN_ENTITY.sub("", text))
    except ParseError as error:
        raise InputError(f"{path}: is not valid XML: {error}") from None
    except DefusedXmlException:
        raise InputError(
            f"{path}: declares XML entities, which are not read. Save it as plain XML or SVG"
        ) from None
