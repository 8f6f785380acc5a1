"""Listen on this computer alone."""

import contextlib
import errno
import logging
import secrets
import socket
from pathlib import Path
from typing import TYPE_CHECKING

from egoreport.errors import InputError, missing_extra
from egoreport.web.study_file import StudyFile

if TYPE_CHECKING:
    from werkzeug.serving import BaseWSGIServer

_ADDRESS = "127.0.0.1"


def listen(path: Path, port: int = 0) -> tuple["BaseWSGIServer", str]:
    """Return a server of the page for one study file, and the page's address. Port 0 is any."""
    try:
        from werkzeug.serving import make_server

        from egoreport.web.app import make_app
    except ModuleNotFoundError as error:
        if error.name not in ("flask", "werkzeug", "tomlkit"):
            raise
        raise missing_extra("The page", "web") from None

    if not path.parent.is_dir():
        raise InputError(f"{path} does not exist, nor does its folder. Check the path.")
    file, token = StudyFile(path), secrets.token_urlsafe(24)
    file.read()
    try:
        listener = socket.create_server((_ADDRESS, port))
    except OSError as error:
        # Windows numbers a socket's errors in its own way, for which os.strerror has no words.
        busy = error.errno == errno.EADDRINUSE
        raise InputError(
            f"Port {port} cannot be used: {'it is already in use' if busy else 'it is reserved'}. "
            "Choose another, or leave out --port to take any that is free."
        ) from None
    logging.getLogger("werkzeug").setLevel(logging.CRITICAL)  # Its log would hold the token.
    with listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port, app = listener.getsockname()[1], make_app(file, token)
        server = make_server(_ADDRESS, port, app, threaded=True, fd=listener.fileno())
    return server, f"http://{_ADDRESS}:{port}/?token={token}"


def run(server: "BaseWSGIServer") -> None:
    """Serve until interrupted."""
    with contextlib.suppress(KeyboardInterrupt):
        server.serve_forever()
