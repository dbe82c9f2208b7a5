"""The command with its own Ray, in a bare environment."""

import ipaddress
import json
import os
import signal

import psutil
import pytest

from skerry.islands.compiling import cache_folder
from tests.orchestrator.support import is_alive, start_command, wait_until

ENDLESS = ("instance=uniform:3000", "stop.seconds=600", "checkpoint.seconds=0", "output.report=false")


@pytest.fixture
def running(tmp_path):
    """The command after its first epoch, the processes that it started, and its home."""
    home, temporary = tmp_path / "home", tmp_path / ("long" * 30)
    home.mkdir()
    temporary.mkdir()
    bare = {name: value for name, value in os.environ.items() if not name.startswith("RAY_")}
    bare |= {"HOME": str(home), "TMPDIR": str(temporary), "SKERRY_CACHE_DIR": str(cache_folder())}
    process = start_command(tmp_path / "run", *ENDLESS, env=bare, process_group=0)
    try:
        wait_until(lambda: any(tmp_path.glob("run/checkpoint/*.arrow")) or process.poll() is not None)
        assert process.poll() is None, process.stdout.read()
        yield process, process.children(recursive=True), home
    finally:
        process.kill() if process.poll() is None else None


def is_loopback(address):
    parsed = ipaddress.ip_address(address.ip)
    return (getattr(parsed, "ipv4_mapped", None) or parsed).is_loopback


def test_it_stays_on_loopback_and_ctrl_c_leaves_a_tour_and_nothing_else(running, tmp_path):
    process, children, home = running
    sockets = [
        socket for member in (process, *children) if is_alive(member) for socket in member.net_connections()
    ]
    assert any(socket.status == psutil.CONN_LISTEN for socket in sockets)
    assert all(is_loopback(end) for socket in sockets for end in (socket.laddr, socket.raddr) if end)
    assert not any("dashboard.py" in " ".join(child.cmdline()) for child in children if is_alive(child))
    assert {child.environ().get("RAY_AUTH_MODE") for child in children if child.name() == "gcs_server"} == {
        "token"
    }
    os.killpg(process.pid, signal.SIGINT)
    output = process.communicate()[0]
    assert process.returncode == 130 and "Traceback" not in output
    result = json.loads((tmp_path / "run/result.json").read_text())
    assert result["stop_reason"] == "interrupted" and len(result["solution"]["order"]) == 3000
    assert not any(map(is_alive, children)) and not any(home.iterdir())


def test_no_process_outlives_a_killed_driver(running):
    process, children, _ = running
    assert len(children) >= 4
    process.kill()
    process.wait()
    wait_until(lambda: not any(map(is_alive, children)), 60)
