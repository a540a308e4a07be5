"""Runs Dire Wolf inside a new network namespace, and relays one outside socket to its KISS port.

The arguments are the descriptor of a listening socket, which stays in the namespace it was made
in, and Dire Wolf's command line. Both programs end when the audio on standard input does.
"""

import fcntl
import select
import socket
import struct
import subprocess
import sys
import time  # noqa: TID251 (only to poll)
from contextlib import suppress

KISS = ("127.0.0.1", 8001)
SIOCSIFFLAGS, IFF_UP = 0x8914, 1


def relay(client, direwolf):
    while direwolf.poll() is None:
        with socket.socket() as tnc, suppress(ConnectionResetError, BrokenPipeError):
            if tnc.connect_ex(KISS):
                time.sleep(0.05)
                continue
            while True:
                for source in select.select([client, tnc], [], [])[0]:
                    if not (data := source.recv(4096)):
                        return
                    (tnc if source is client else client).sendall(data)
        return


def main():
    listener = socket.socket(fileno=int(sys.argv[1]))
    with socket.socket() as control:
        fcntl.ioctl(control, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))
    with subprocess.Popen(sys.argv[2:]) as direwolf:
        while direwolf.poll() is None:
            if select.select([listener], [], [], 0.05)[0]:
                with listener.accept()[0] as client:
                    relay(client, direwolf)


if __name__ == "__main__":
    main()
