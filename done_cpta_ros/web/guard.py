"""Who may talk to the server: no other site's page, and with a token, only those who have it."""

from __future__ import annotations

import hmac
import socket
from dataclasses import dataclass
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler

from done_cpta_ros.errors import InputError
from done_cpta_ros.web.refusal import Refusal

TOKEN_VARIABLE = "DONE_CPTA_TOKEN"
MIN_TOKEN_LENGTH = 16
_LOCAL_NAMES = {"127.0.0.1", "::1", "localhost"}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


@dataclass(frozen=True)
class Access:
    """Where the server listens, and what it asks of a request."""

    host: str = "127.0.0.1"
    token: str = ""
    allowed_hosts: tuple[str, ...] = ()  # further names by which clients reach it

    def __post_init__(self) -> None:
        if self.host not in _LOCAL_NAMES and not self.token:
            raise InputError(
                f"listening on {self.host!r} needs a token: "
                f"set {TOKEN_VARIABLE} or pass --token-file"
            )
        visible = all("!" <= letter <= "~" for letter in self.token)
        if self.token and (len(self.token) < MIN_TOKEN_LENGTH or not visible):
            raise InputError(
                f"the token must be {MIN_TOKEN_LENGTH} or more ASCII characters without spaces; "
                "`openssl rand -hex 16` makes one"
            )


class Guard:
    """Holds every request to an `Access`."""

    def __init__(self, access: Access) -> None:
        self._token = access.token.encode()
        names = {*_LOCAL_NAMES, access.host, *map(_host_name, access.allowed_hosts)}
        if access.host not in _LOCAL_NAMES:
            names |= {socket.gethostname(), f"{socket.gethostname()}.local"}
        self._names = {name.lower() for name in names if name}

    @web.middleware
    async def check(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        self._check_host(request)
        _check_origin(request)
        # The page's own files hold no data, and have to load in order to ask for the token.
        if self._token and request.match_info.route.name not in ("page", "static"):
            self._check_token(request)
        return await handler(request)

    def _check_host(self, request: web.Request) -> None:
        """Another site can point a name of its own at this address; the name gives it away."""
        name = _host_name(request.headers.get("Host", ""))
        address = request.transport and request.transport.get_extra_info("sockname")
        if name not in self._names and not (address and name == address[0]):
            raise Refusal(403, f"{name!r} is not a name of this server; see --allow-host")

    def _check_token(self, request: web.Request) -> None:
        scheme, _, given = request.headers.get("Authorization", "").partition(" ")
        matches = hmac.compare_digest(given.strip().encode(errors="replace"), self._token)
        if scheme.lower() != "bearer" or not matches:
            raise Refusal(401, "the token is missing or wrong; send `Authorization: Bearer TOKEN`")


async def add_safety_headers(_: web.Request, response: web.StreamResponse) -> None:
    """Tell browsers to run nothing but the page's own files."""
    response.headers.update(_HEADERS)


def _check_origin(request: web.Request) -> None:
    origin, host = request.headers.get("Origin"), request.headers["Host"].lower()
    if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
        raise Refusal(403, "requests from the pages of other sites are not allowed")


def _host_name(authority: str) -> str:
    try:
        return "" if "@" in authority else urlsplit(f"//{authority}").hostname or ""
    except ValueError:
        return ""
