"""Asks the server, and nobody else. `http.client` knows no proxies and follows no redirects."""

import base64
import http.client
import json
import math
import os
import re
import ssl
import time
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

import numpy as np

from skerry.islands.contracts.fetching import SECRET_VARIABLE, SERVER_KEY
from skerry.islands.support.errors import InputError
from skerry.problems.roads.address import Address
from skerry.problems.roads.places import written_places

_PAUSES = (0.2, 0.5, 1.0, 2.0, 4.0, 8.0)
"""The seconds before each further try."""
_SILENCE_SECONDS = 30.0
_CONNECTING_SECONDS = 5.0
_MOST_BYTES = 2**28
_BUSY = (408, 429, 500, 502, 503, 504)
_TOO_LONG = (413, 414, 431)
_LONGEST_QUOTE = 200


class ServerError(InputError):
    """The server did not give what it was asked for."""


class Unavailable(ServerError):
    """It is down or busy, and may answer later."""


class TooBig(ServerError):
    """It may take fewer places at once."""


class NoRoute(ServerError):
    """No road joins two of the places."""


class _Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes


class Client:
    def __init__(self, address: Address, on_retry: Callable[[str], None]) -> None:
        self.address = address
        self._on_retry = on_retry
        self._has_answered = False
        self._headers = {"User-Agent": "skerry", "Accept": "application/json"}
        self._query: dict[str, str] = {}
        self._secret = ""
        if secret := os.environ.get(SECRET_VARIABLE, "").strip():
            self._use_secret(secret)

    def _use_secret(self, secret: str) -> None:
        parts = re.fullmatch(r"([^:=]+)([:=])(.+)", secret)
        if parts is None:
            raise InputError(f"{SECRET_VARIABLE} must be USER:PASSWORD or NAME=KEY")
        name, mark, self._secret = parts.groups()
        if mark == "=":
            self._query[name] = self._secret
        else:
            self._headers["Authorization"] = f"Basic {base64.b64encode(secret.encode()).decode()}"

    def ask(
        self, service: str, places: np.ndarray, options: Mapping[str, str], deadline: float
    ) -> dict[str, Any]:
        """`deadline` is on the `time.monotonic` clock."""
        address = self.address
        query = urlencode({**options, "generate_hints": "false", **self._query}, safe=";,")
        path = f"{address.prefix}/{service}/v1/{address.profile}/{written_places(places)}?{query}"
        return self._content(self._insist(path, deadline))

    def fault(self, text: str) -> str:
        return f"{SERVER_KEY}: the server at {self.address} {text}"

    def unsound(self) -> ServerError:
        return ServerError(
            self.fault("does not answer as OSRM does: check the address, its port and its path")
        )

    def _insist(self, path: str, deadline: float) -> _Reply:
        for pause in (*_PAUSES, math.inf):
            try:
                reply = self._get(path, deadline)
            except http.client.BadStatusLine as error:
                if not isinstance(error, ConnectionError):
                    raise self.unsound() from None
                trouble = "closed the connection"
            except (OSError, http.client.HTTPException) as error:
                trouble = f"did not answer ({getattr(error, 'strerror', None) or type(error).__name__})"
            else:
                if reply.status not in _BUSY:
                    return reply
                trouble = f"is busy or failing (status {reply.status})"
                if re.fullmatch("[0-9]{1,9}", asked := reply.headers.get("Retry-After", "")):
                    pause = max(pause, int(asked))
            if time.monotonic() + pause >= deadline:
                break
            self._on_retry(f"Roads: the server {trouble}, and is asked again")
            time.sleep(pause)
        raise Unavailable(self.fault(f"{trouble}: try again later"))

    def _get(self, path: str, deadline: float) -> _Reply:
        connection = self._connect(min(_CONNECTING_SECONDS, _seconds_until(deadline)))
        try:
            connection.sock.settimeout(min(_SILENCE_SECONDS, _seconds_until(deadline)))
            connection.request("GET", path, headers=self._headers)
            with connection.getresponse() as response:
                body = bytearray()
                while _seconds_until(deadline) and (piece := response.read1(2**20)):
                    body += piece
                    if len(body) > _MOST_BYTES:
                        raise self.unsound()
                if response.length:
                    raise http.client.IncompleteRead(b"")
                self._has_answered = True
                return _Reply(response.status, response.headers, bytes(body))
        finally:
            connection.close()

    def _connect(self, seconds: float) -> http.client.HTTPConnection:
        """A server that has answered before may be restarting. One that never has is not waited for."""
        kind = http.client.HTTPSConnection if self.address.scheme == "https" else http.client.HTTPConnection
        connection = kind(self.address.host, self.address.port, timeout=seconds)
        try:
            connection.connect()
        except OSError as error:
            connection.close()
            if self._has_answered:
                raise
            remedy = "start it, or check the address"
            if isinstance(error, ssl.SSLError):
                remedy = "check its certificate, and that it speaks https"
            raise Unavailable(
                self.fault(f"cannot be reached ({error.strerror or error}): {remedy}")
            ) from None
        return connection

    def _content(self, reply: _Reply) -> dict[str, Any]:
        status = reply.status
        if 300 <= status < 400:
            # Only the part that could be named, without a login, a query or the places.
            target = re.sub(r"(?<=//)[^/]*@|/(table|route)/v1.*|\?.*", "", reply.headers.get("Location", ""))
            raise ServerError(
                self.fault(
                    f"redirects to {self._quoted(target)}, which is not followed: name it if you trust it"
                )
            )
        if status in (401, 403):
            raise ServerError(
                self.fault(f"denies access (status {status}): put a login or a key in {SECRET_VARIABLE}")
            )
        if status in _TOO_LONG:
            raise TooBig(self.fault(f"takes no request of that length (status {status})"))
        try:
            content = json.loads(reply.body)
            code = content["code"]
        except (ValueError, KeyError, TypeError, RecursionError):
            raise self.unsound() from None
        if code == "Ok":
            return content
        kind = {"TooBig": TooBig, "NoRoute": NoRoute}.get(str(code), ServerError)
        words = f"{code}: {content.get('message', '')}"
        raise kind(self.fault(f"refuses the request with {self._quoted(words)}"))

    def _quoted(self, words: str) -> str:
        """The server's own words, which may echo the request."""
        if self._secret:
            words = words.replace(self._secret, "…").replace(quote(self._secret, safe=""), "…")
        return repr(words[:_LONGEST_QUOTE])


def _seconds_until(deadline: float) -> float:
    seconds = deadline - time.monotonic()
    if seconds <= 0:
        raise TimeoutError
    return seconds
