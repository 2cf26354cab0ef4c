"""Where the broker is, and how to be let in. No message here repeats a secret."""

from __future__ import annotations

import os
import ssl
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.text import read_text

USERNAME_VARIABLE, PASSWORD_VARIABLE = "DONE_CPTA_MQTT_USERNAME", "DONE_CPTA_MQTT_PASSWORD"
NO_SECRETS = f"the process list would show it; use --password-file or ${PASSWORD_VARIABLE}"

_PORTS = {"mqtt": 1883, "mqtts": 8883}
_MAX_PASSWORD_BYTES = 65_535


@dataclass(frozen=True)
class Broker:
    host: str
    port: int
    username: str = field(default="", repr=False)
    password: str = field(default="", repr=False)
    tls: ssl.SSLContext | None = None

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'mqtts' if self.tls else 'mqtt'}://{host}:{self.port}"


def read_broker(
    address: str,
    username: str = "",
    password_file: str = "",
    ca_file: str = "",
    cert_file: str = "",
    key_file: str = "",
) -> Broker:
    """What is not given comes from the environment."""
    scheme, host, port = _split(address)
    username = username or os.environ.get(USERNAME_VARIABLE, "")
    password = os.environ.get(PASSWORD_VARIABLE, "")
    if password_file:
        password = read_text(password_file, _MAX_PASSWORD_BYTES).rstrip("\r\n")
        if not password:
            raise InputError(f"{password_file}: the password file is empty")
    if password and not username:
        raise InputError(f"a password needs a user name: give --username or ${USERNAME_VARIABLE}")
    if scheme == "mqtt" and (ca_file or cert_file or key_file):
        raise InputError("certificates are for TLS; begin the broker's address with mqtts://")
    tls = _tls(ca_file, cert_file, key_file) if scheme == "mqtts" else None
    return Broker(host, port, username, password, tls)


def _split(address: str) -> tuple[str, str, int]:
    if "@" in address:
        raise InputError(f"the broker's address takes no user name or password: {NO_SECRETS}")
    try:
        parts = urlsplit(address if "://" in address else f"mqtt://{address}")
        bare = not (parts.path.strip("/") or parts.query or parts.fragment)
        if parts.scheme in _PORTS and parts.hostname and parts.port != 0 and bare:
            parts.hostname.encode("idna")
            return parts.scheme, parts.hostname, parts.port or _PORTS[parts.scheme]
    except ValueError:
        pass
    raise InputError("the broker's address must be mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS")


def _tls(ca_file: str, cert_file: str, key_file: str) -> ssl.SSLContext:
    def refuse_locked_key() -> str:
        raise InputError(f"{key_file or cert_file}: the key has a passphrase; give one without")

    if key_file and not cert_file:
        raise InputError("--key-file needs --cert-file")
    files = ca_file
    try:
        context = ssl.create_default_context(cafile=ca_file or None)
        if cert_file:
            files = " and ".join(filter(None, (cert_file, key_file)))
            context.load_cert_chain(cert_file, key_file or None, refuse_locked_key)
    except OSError as error:
        raise InputError(f"{files}: cannot be used for TLS: {error.strerror}") from None
    return context
