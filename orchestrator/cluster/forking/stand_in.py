"""What a private Ray runs in place of its own Python programs. To start quickly, it imports nearly nothing.

    stand_in.py worker SOCKET COMMAND...   has the template process run COMMAND
    stand_in.py agent IP:PORT COMMAND...   runs COMMAND only once the raylet knocks at its port
    stand_in.py idle                       runs nothing

Ray takes the end of any of them for a failure.
"""

import marshal
import os
import socket
import sys

_SECONDS_FOR_A_REQUEST = 5
_LONGEST_HEADER = 8192


def worker(place: str, command: list[str]) -> None:
    try:
        template = socket.socket(socket.AF_UNIX)
        template.connect(place)
        socket.send_fds(template, [b"+"], [1, 2])
        template.sendall(marshal.dumps((command, dict(os.environ))))
        template.shutdown(socket.SHUT_WR)
        has_begun = bool(template.recv(1))
    except OSError:
        has_begun = False
    if not has_begun:
        os.execv(command[0], command)
    # The worker holds the other end for as long as it lives.
    template.recv(1)


def agent(place: str, command: list[str]) -> None:
    ip, _, port = place.rpartition(":")
    try:
        with socket.create_server((ip, int(port))) as door:
            # Ray knocks again. The port is free while the agent starts, which no stranger may bring about.
            while not _has_the_token(door.accept()[0]):
                pass
    except OSError:
        # Another program has taken the port since it was chosen. Nearly every run does without it.
        idle()
    else:
        os.execv(command[0], command)


def _has_the_token(visitor: socket.socket) -> bool:
    with visitor:
        visitor.settimeout(_SECONDS_FOR_A_REQUEST)
        try:
            return os.environ.get("RAY_AUTH_TOKEN", "").encode() in visitor.recv(_LONGEST_HEADER)
        except OSError:
            return False


def idle() -> None:
    """Ray closes an agent's input when the node ends."""
    while os.read(0, 1):
        pass


if __name__ == "__main__":
    if sys.argv[1] == "idle":
        idle()
    else:
        {"worker": worker, "agent": agent}[sys.argv[1]](sys.argv[2], sys.argv[3:])
