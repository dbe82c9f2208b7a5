"""Where the server is."""

import re
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from skerry.islands.contracts.fetching import SERVER_KEY, require_no_secret
from skerry.islands.support.errors import InputError, require

_SERVICE = re.compile(r"/(?:table|route|nearest|trip)/v1(?:/([^/]+).*)?$")
_PORTS = {"http": 80, "https": 443}


class Address(NamedTuple):
    scheme: str
    host: str
    port: int
    prefix: str
    """The path before the name of a service."""
    profile: str
    """`osrm-routed` ignores it, but a gateway may choose a map by it."""

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        port = "" if self.port == _PORTS[self.scheme] else f":{self.port}"
        return f"{self.scheme}://{host}{port}{self.prefix}"


def read_address(text: object) -> Address:
    require_no_secret(text)
    fault = f"{SERVER_KEY} must be the address of an OSRM server, such as http://127.0.0.1:5000"
    if not isinstance(text, str):
        raise InputError(fault)
    require(
        not text.endswith((".pbf", ".osm", ".osrm")),
        f"{fault}, and not a map: the manual's page on road distances shows how to serve one",
    )
    try:
        parts = urlsplit(text.strip())
        host = (parts.hostname or "").encode("idna").decode()
        port = parts.port or _PORTS[parts.scheme]
    except (ValueError, KeyError):
        raise InputError(fault) from None
    require(parts.scheme in _PORTS and re.fullmatch(r"[\w.:%-]+", host) and not parts.fragment, fault)
    prefix = quote(parts.path.rstrip("/"), safe="/%")
    profile = "driving"
    if service := _SERVICE.search(prefix):
        prefix = prefix[: service.start()]
        profile = service[1] or profile
    return Address(parts.scheme, host, port, prefix, profile)


def check_roads(options: object, *rivals: str) -> None:
    """`rivals` are the problem's keys that give distances or times in another way."""
    if (address := getattr(options, "roads", None)) is None:
        return
    read_address(address)
    for key in rivals:
        require(
            getattr(options, key) is None,
            f"{SERVER_KEY} gives the distances and the times: leave problem.{key} unset",
        )
