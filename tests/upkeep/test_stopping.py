"""Stopping a real server."""

import os
import subprocess

from tests.running import GURNEY


def test_a_server_stopped_while_it_is_still_starting_ends_cleanly(tmp_path):
    settings = {**os.environ, "GURNEY_DATA": str(tmp_path), "PYTHONUNBUFFERED": "1"}
    command = [*GURNEY, "serve", "--port", "0"]
    with subprocess.Popen(command, env=settings, stdout=subprocess.PIPE, text=True) as server:
        assert any(line.startswith("Gurney is at") for line in server.stdout)
        server.terminate()
        server.communicate(timeout=60)
    assert server.returncode == 0
