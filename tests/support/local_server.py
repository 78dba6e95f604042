"""A server on this machine, to show that no file makes a reader open a connection."""

import http.server
import threading
from contextlib import contextmanager


@contextmanager
def recording_server():
    """Gives its URL, and the list of the requests that it gets."""
    requests = []

    class Recorder(http.server.BaseHTTPRequestHandler):
        def parse_request(self):
            requests.append(self.raw_requestline)

    with http.server.HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/data", requests
        finally:
            server.shutdown()
