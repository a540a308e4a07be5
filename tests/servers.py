"""Throwaway PostgreSQL and Redis servers on free loopback ports."""

import os
import shutil
import socket
import subprocess
import tempfile
import time  # noqa: TID251 (only to poll)
from itertools import count
from pathlib import Path

import psycopg
import pytest

_names = count(1)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def program(name, *folders):
    found = shutil.which(name, path=os.pathsep.join([*map(str, folders), os.environ["PATH"]]))
    return found or pytest.skip(f"missing program: {name}")


def until(condition, step=lambda: None, seconds=40):
    """Wait for another process, doing `step` meanwhile, and return what `condition` found."""
    deadline = time.monotonic() + seconds
    while True:
        step()
        if found := condition():
            return found
        assert time.monotonic() < deadline, f"still waiting after {seconds} s"
        time.sleep(0.03)


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Daemon:
    process, command, how = None, (), {}

    def __init__(self):
        self.port = free_port()

    def start(self):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.process = subprocess.Popen(self.command, **quiet, **self.how)
        until(self.is_ready)
        return self

    def is_ready(self):
        assert self.process.poll() is None, f"{self.command[0]} did not start"
        return listens(self.port)

    def stop(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *problem):
        self.stop()


class Redis(Daemon):
    def __init__(self):
        super().__init__()
        self.url = f"redis://127.0.0.1:{self.port}"
        where = ("--bind", "127.0.0.1", "--port", str(self.port))
        self.command = [program("redis-server"), *where, "--save", ""]


class Postgres(Daemon):
    def __init__(self):
        super().__init__()
        self.bin = Path(
            program("initdb", *sorted(Path("/usr/lib/postgresql").glob("*/bin"))[::-1])
        ).parent
        self.folder = Path(tempfile.mkdtemp(prefix="gurney-postgres-"))
        self.how = {"cwd": self.folder}
        if os.geteuid() == 0:  # it refuses to run as root
            shutil.chown(self.folder, "nobody")
            self.how["user"] = "nobody"
        options = (
            "--auth=trust",
            "--username=gurney",
            "--encoding=UTF8",
            "--no-locale",
            "--no-sync",
        )
        subprocess.run(
            [self.bin / "initdb", *options, "data"], check=True, capture_output=True, **self.how
        )
        where = ("-h", "127.0.0.1", "-p", str(self.port), "-k", "")
        self.command = [self.bin / "postgres", "-D", "data", *where, "-F"]

    def url(self, name):
        return f"postgresql://gurney@127.0.0.1:{self.port}/{name}"

    def is_ready(self):
        try:
            return super().is_ready() and self.run("SELECT 1") is None
        except psycopg.OperationalError:
            return False

    def run(self, sql):
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(sql)

    def new_database(self, like="template0"):
        name = f"test{next(_names)}"
        self.run(f"CREATE DATABASE {name} TEMPLATE {like.rpartition('/')[2]}")
        return self.url(name)

    def stop(self):
        """As if it had crashed: it leaves no children, and recovers when started again."""
        self.process.send_signal(3)
        self.process.wait()

    def __exit__(self, *problem):
        self.stop()
        shutil.rmtree(self.folder)
