"""Gurney's own web server, for `gurney serve` and the demo: plain, and perhaps secure as well."""

import signal
import socket
import ssl
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import gevent
from flask import Flask
from gevent.event import Event
from gevent.pywsgi import WSGIServer
from gevent.ssl import SSLContext

from app import tls
from app.domain.errors import Invalid
from app.network import lan_addresses
from app.routes.access import Doors
from app.services.core import Gurney


class _Server(WSGIServer):
    def init_socket(self) -> None:
        super().init_socket()
        # Headers and body are written apart, and Nagle's algorithm would hold the body for 40 ms.
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def wrap_socket_and_handle(self, client_socket: Any, address: Any) -> Any:
        # A phone that does not trust the certificate yet hangs up, which is no fault of ours.
        with suppress(ssl.SSLError, ConnectionError):
            return super().wrap_socket_and_handle(client_socket, address)


class Listening:
    def __init__(self, app: Flask, host: str, port: int) -> None:
        self._app, self._host = app, host
        self._servers: list[WSGIServer] = []
        self._everywhere = host in ("0.0.0.0", "::")
        self.name = next(iter(lan_addresses()), "localhost") if self._everywhere else host
        # Before the port opens: whoever sees it answer may stop it at once.
        self._stopping = Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            gevent.signal_handler(number, self._stopping.set)
        self.url = self._listen("http", port)
        self.doors = app.extensions["doors"] = Doors(self.url if self._everywhere else None)

    def secure(self, gurney: Gurney, port: int, certificate: Path | None, key: Path | None) -> str:
        """Listen for HTTPS too, with this certificate or, given none, a local authority's."""
        if certificate:
            context = tls.context_from(certificate, key)
        else:
            if not tls.covers(self.name):
                raise Invalid(
                    f"{self.name} is not a private address. Give a certificate with --cert."
                )
            authority = tls.Authority(gurney.config.data / "tls", gurney.clock())
            public = urlsplit(gurney.config.public_url).hostname or "localhost"
            machine = f"{socket.gethostname().partition('.')[0]}.local".encode("idna").decode()
            hosts = [self.name, *lan_addresses(), "127.0.0.1", "localhost", machine, public]
            context = authority.context_for(hosts)
            self.doors.authority = authority
        assert isinstance(context, SSLContext), "gevent patches ssl before anything imports it"
        url = self._listen("https", port, ssl_context=context)
        self.doors.https_port = self._servers[-1].server_port
        return url

    def _listen(self, scheme: str, port: int, **more: Any) -> str:
        # No access log: it would record every tag that anyone looks at, outside the database.
        server = _Server((self._host, port), self._app, log=None, backlog=1024, **more)
        try:
            server.start()
        except OSError as error:
            raise Invalid(
                f"Gurney cannot listen on {self._host}:{port}: {error.strerror}."
            ) from None
        self._servers.append(server)
        return (
            f"{scheme}://{f'[{self.name}]' if ':' in self.name else self.name}:{server.server_port}"
        )

    def until_stopped(self) -> None:
        self._stopping.wait()
        for server in self._servers:
            server.stop(timeout=1)  # open sockets never finish by themselves
