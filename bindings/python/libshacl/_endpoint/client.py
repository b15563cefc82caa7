"""The query operation of the SPARQL protocol. Nothing else is ever sent, so the store is only read.

Credentials go only to the origin that the user named. No message holds them: every failure is made by
`Client.failure`, and is raised outside the handler of its cause, whose text may quote them.
"""

from __future__ import annotations

import os
import re
import ssl
import time
from base64 import b64decode, b64encode
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from hashlib import sha256
from http.client import HTTPException, HTTPResponse, IncompleteRead
from tempfile import SpooledTemporaryFile
from typing import IO
from urllib import request
from urllib.error import URLError
from urllib.parse import SplitResult, parse_qsl, quote, unquote, urlencode, urljoin, urlsplit

from ..errors import ArgumentError, EndpointError, placed

TIMEOUT = 300.0  # seconds for one request
PAUSES = (0.25, 0.5, 1, 2, 4, 8)  # seconds before each further attempt
_LONGEST_PAUSE = 120  # that Retry-After may ask for
_MOST_REDIRECTS = 5
_BLOCK = 1 << 20
_QUOTED = 300  # characters of the server's explanation
_DATASET = ("default-graph-uri", "named-graph-uri")
_PORTS = {"http": 80, "https": 443}
_HEADER = re.compile(r"[\w!#$%&'*+.^`|~-]+:[\t -~\xa0-\xff]*", re.ASCII)


@dataclass(frozen=True, repr=False)
class Address:
    """Both parts may hold credentials."""

    url: str
    headers: Mapping[str, object] = field(default_factory=dict)


class _Refused(Exception):
    """One attempt failed. With a `pause`, another may succeed after at least that many seconds."""

    def __init__(self, reason: str, pause: float | None = None) -> None:
        self.reason, self.pause = reason, pause


def _split(url: str) -> SplitResult | None:
    with suppress(ValueError):
        parts = urlsplit(url.strip())
        if parts.scheme in _PORTS and parts.hostname and parts.port != 0:
            return parts
    return None


def _origin(url: SplitResult) -> tuple[str, str | None, int]:
    return url.scheme, url.hostname, url.port or _PORTS[url.scheme]


def _pause_asked(header: str) -> float:
    """Retry-After holds seconds or a date."""
    with suppress(ValueError, TypeError, OverflowError):
        return float(header) if header.isdigit() else parsedate_to_datetime(header).timestamp() - time.time()
    return 0


def _secrets_in(header: str) -> list[str]:
    """A server may echo a header's value, the token or cookie in it, or what that encodes."""
    scheme, _, token = header.partition(" ")
    found = [token or header, *re.findall(r"=([^;=][^;]*)", header)]
    if scheme.lower() == "basic":
        with suppress(ValueError):
            found += os.fsdecode(b64decode(token)).split(":", 1)
    return found


class Client:
    def __init__(self, address: Address, timeout: float | None = None) -> None:
        parts = _split(address.url)
        if not parts:
            raise ArgumentError("the endpoint must be a well-formed http or https URL")
        self.timeout = timeout or TIMEOUT
        self.status, self.server = 0, ""  # of the latest answer
        self.dataset = [pair for pair in parse_qsl(parts.query) if pair[0] in _DATASET]
        # A key may stand among the parameters, and a password that was not escaped may reach into the path.
        self.name = f"{parts.scheme}://{(parts.netloc + parts.path).rpartition('@')[2]}"
        self._url = parts
        method = os.environ.get("PYSHACL_SPARQL_METHOD", "").upper()
        if method not in ("", "GET", "POST", "POST_FORM"):
            raise ArgumentError("PYSHACL_SPARQL_METHOD must be GET, POST or POST_FORM")
        self.uses_get = method == "GET"
        self._has_answered = False
        self._read_credentials(address.headers)
        # With no other handlers, urllib neither follows a redirect nor raises for a status.
        self._opener = request.OpenerDirector()
        for handler in (request.ProxyHandler(), request.HTTPHandler(), request.HTTPSHandler()):
            self._opener.add_handler(handler)

    def _read_credentials(self, headers: Mapping[str, object]) -> None:
        user, password = (os.environ.get(f"PYSHACL_SPARQL_{name}", "") for name in ("USERNAME", "PASSWORD"))
        if self._url.username or self._url.password:
            user, password = unquote(self._url.username or ""), unquote(self._url.password or "") or password
        token = b64encode(os.fsencode(f"{user}:{password}")).decode() if user or password else ""
        self._private = {"Authorization": "Basic " + token} if token else {}  # headers for the origin alone
        for name, value in headers.items():
            text = value.decode("latin-1") if isinstance(value, bytes) else str(value)
            if not _HEADER.fullmatch(f"{name}:{text}"):
                raise ArgumentError("a header of the store has a character that HTTP does not allow")
            self._private[name.capitalize()] = text
        keys = [value for name, value in parse_qsl(self._url.query) if name not in _DATASET]
        secrets = {password, user, *keys}.union(*map(_secrets_in, self._private.values()))
        secrets |= {quote(os.fsencode(each), safe="") for each in secrets}
        self._secrets = sorted(filter(None, secrets), key=len, reverse=True)

    def failure(self, reason: str) -> EndpointError:
        return placed(EndpointError, reason, self.name)

    def _quoted(self, text: str) -> str:
        """Another's words, fit for a terminal. A server may echo what it was sent."""
        for secret in self._secrets:
            text = text.replace(secret, "***")
        text = re.sub(r"//[^/\s]*@", "//", text)
        return " ".join("".join(each if each.isprintable() else " " for each in text).split())[:_QUOTED]

    def _request(self, url: SplitResult, query: str) -> request.Request:
        """The dataset is named again after a redirect, or another graph would be validated."""
        others = [
            pair for pair in url.query.split("&") if pair and pair.split("=")[0] not in ("query", *_DATASET)
        ]
        form = urlencode([("query", query), *self.dataset])
        parameters = "&".join([*others, form] if self.uses_get else others)
        place = quote(url.path + ("?" + parameters if parameters else ""), safe="%/?&=:@!$'()*+,;")
        headers = {"User-agent": "libshacl", **(self._private if _origin(url) == _origin(self._url) else {})}
        headers["Accept"] = "application/sparql-results+json"
        for name in ("Content-type", "Accept-encoding"):  # urllib's are right for what is sent and read here
            headers.pop(name, None)
        target = f"{url.scheme}://{url.netloc.rpartition('@')[2]}{place}"
        return request.Request(target, None if self.uses_get else form.encode(), headers)

    def _open(self, query: str) -> HTTPResponse:
        url = self._url
        for _ in range(_MOST_REDIRECTS + 1):
            asked = self._request(url, query)
            asked.add_header("Cache-Control", "no-cache")  # a second reading must reach the store
            response: HTTPResponse = self._opener.open(asked, timeout=self.timeout)
            if response.status not in (301, 302, 303, 307, 308):
                return response
            response.close()
            onward = _split(urljoin(asked.full_url, response.headers.get("Location", "")))
            if not onward or (url.scheme, onward.scheme) == ("https", "http"):
                raise _Refused("it redirects to an address that is not safe to follow")
            url = onward
        raise _Refused("it redirects too often")

    def _check(self, response: HTTPResponse) -> None:
        status = response.status
        state = response.headers.get("X-SQL-State", "00000")  # Virtuoso's sign of an "anytime" answer
        if status == 206 or (status == 200 and state != "00000"):
            raise _Refused("it gave only part of an answer, as it ran out of time", pause=0)
        if status == 200:
            return
        reason = f"it answered with HTTP status {status}"
        if status in (401, 403):
            advice = "check PYSHACL_SPARQL_USERNAME and PYSHACL_SPARQL_PASSWORD"
            raise _Refused(f"{reason}; {advice}, which are not sent on after a redirect to another origin")
        if response.headers.get_content_type() != "text/html":
            explanation = self._quoted(response.read(_BLOCK).decode(errors="replace"))
            reason += f": {explanation}" if explanation else ""
        if status != 429 and status < 500:
            raise _Refused(reason)
        pause = _pause_asked(response.headers.get("Retry-After", "").strip())
        if pause > _LONGEST_PAUSE:
            raise _Refused(f"{reason}; it asks for a pause of {pause:.0f} seconds")
        raise _Refused(reason, pause)

    def _download(self, query: str, body: IO[bytes]) -> None:
        deadline = time.monotonic() + self.timeout
        with self._open(query) as response:
            self.status, self.server = response.status, response.headers.get("Server", "")
            self._check(response)
            while block := response.read1(_BLOCK):
                body.write(block)
                if time.monotonic() > deadline:
                    raise TimeoutError("timed out")
            if response.length:
                raise IncompleteRead(b"")

    def _attempt(self, query: str, body: IO[bytes]) -> _Refused | None:
        body.seek(0)
        body.truncate()
        try:
            self._download(query, body)
        except _Refused as refusal:
            return refusal
        except IncompleteRead:
            return _Refused("its answer broke off", pause=0)
        except (OSError, HTTPException, ValueError) as problem:
            cause = getattr(problem, "reason", problem) if isinstance(problem, URLError) else problem
            if "timed out" in str(cause):
                return _Refused(f"it gave no answer within {self.timeout:g} seconds")
            was_dropped = isinstance(cause, (ConnectionResetError, BrokenPipeError))
            may_pass = was_dropped or (
                self._has_answered and not isinstance(cause, ssl.SSLCertVerificationError)
            )
            return _Refused(f"it cannot be reached: {self._quoted(str(cause))}", 0 if may_pass else None)
        return None

    def fetch(self, query: str, body: IO[bytes]) -> bytes:
        """Leaves the whole answer in `body`, at its start, and returns its digest."""
        pauses = iter(PAUSES)
        while refusal := self._attempt(query, body):
            if self.status in (405, 501) and not self.uses_get and not self._has_answered:
                self.uses_get = True
                continue
            pause = next(pauses, None)
            if refusal.pause is None or pause is None:
                tries = "" if refusal.pause is None else f" (tried {len(PAUSES) + 1} times)"
                raise self.failure(refusal.reason + tries)
            time.sleep(max(pause, refusal.pause))
        self._has_answered = True
        digest = sha256()
        body.seek(0)
        while block := body.read(_BLOCK):
            digest.update(block)
        body.seek(0)
        return digest.digest()


def new_body() -> IO[bytes]:
    """A large answer goes to disk."""
    return SpooledTemporaryFile(8 * _BLOCK)
