"""Serves a site from memory, to this host alone. It computes nothing, and reads no file."""

import errno
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import PurePosixPath
from socketserver import ThreadingTCPServer

from decsim.errors import DecsimError
from decsim.library.workbench.site import INDEX
from decsim.text.files import cause

HOST = "127.0.0.1"
# A browser keeps saved work by address, so another port is never taken in place of this one.
DEFAULT_PORT = 8421
_TYPES = {".html": "text/html", ".js": "text/javascript", ".txt": "text/plain"}


class _SiteServer(ThreadingTCPServer):
    daemon_threads = True
    allow_reuse_address = os.name != "nt"  # where it would share a port that is in use
    request_queue_size = 32
    files: Mapping[str, str]


class _SiteHandler(BaseHTTPRequestHandler):
    server: _SiteServer

    def handle(self) -> None:
        with suppress(ConnectionError):  # the tab was closed
            super().handle()

    def do_GET(self) -> None:
        name = self.path.partition("?")[0].removeprefix("/") or INDEX
        # Another site's name can be made to resolve to this host, to read a teacher's files.
        if self.headers.get("Host", HOST).partition(":")[0].lower() not in (HOST, "localhost"):
            return self.send_error(HTTPStatus.FORBIDDEN, f"Ask for {HOST} or localhost")
        if name not in self.server.files:
            return self.send_error(HTTPStatus.NOT_FOUND)
        contents = self.server.files[name].encode()
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", f"{_TYPES[PurePosixPath(name).suffix]}; charset=utf-8")
        self.send_header("Content-Length", str(len(contents)))
        self.send_header("Cache-Control", "no-cache")
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(contents)

    do_HEAD = do_GET

    def log_message(self, format: str, *args: object) -> None:
        pass


def serve(files: Mapping[str, str], port: int | None, serving: Callable[[str], None]) -> None:
    """Serve until interrupted. Port 0 is any free one. `serving` is given the page's address."""
    port = DEFAULT_PORT if port is None else port
    if not 0 <= port <= 65535:
        raise DecsimError(f"a port is from 0 to 65535, not {port}")
    try:
        server = _SiteServer((HOST, port), _SiteHandler)
    except OSError as error:
        why = "it is taken" if error.errno == errno.EADDRINUSE else cause(error)
        raise DecsimError(
            f"cannot serve on port {port}: {why}; choose another with --port, or any with --port 0"
        ) from None
    with server:
        server.files = files
        serving(f"http://{HOST}:{server.server_address[1]}/")
        server.serve_forever()
