"""Changes the command of a node's raylet, so that it starts stand-ins for its Python programs."""

import socket
import subprocess
import sys
from pathlib import Path

from skerry.islands.support.errors import RunError
from skerry.orchestrator.cluster import ray_internals

_AGENT_PORT = "--runtime-env-agent-port"


def with_stand_ins(command: list[str], template: str) -> list[str]:
    """A Ray that lacks one of the parts needed here starts its programs as it always does."""
    names = [word.partition("=")[0] for word in command]
    try:
        changes = _changes(dict(word.partition("=")[::2] for word in command), template)
    except (KeyError, OSError, RunError):
        return command
    return [
        f"{name}={changes[name]}" if name in changes else word
        for name, word in zip(names, command, strict=True)
    ]


def _changes(options: dict[str, str], template: str) -> dict[str, str]:
    ip = options["--node_ip_address"]
    with socket.create_server((ip, 0)) as probe:
        port = probe.getsockname()[1]
    agent = options["--runtime_env_agent_command"].replace(f"{_AGENT_PORT}=0", f"{_AGENT_PORT}={port}")
    changes = {
        "--python_worker_command": f"{_stand_in('worker', template)} {options['--python_worker_command']}",
        # Only a user's function that itself uses Ray's runtime environments needs this agent.
        "--runtime_env_agent_command": f"{_stand_in('agent', f'{ip}:{port}')} {agent}",
        # This one serves the dashboard and the metrics, which a private Ray does not have.
        "--dashboard_agent_command": _stand_in("idle"),
        "--num_prestart_python_workers": "0",
    }
    ray_internals.report_agents_ports(options["--session_dir"], options["--node_id"], port)
    return changes


def _stand_in(*arguments: str) -> str:
    program = Path(__file__).with_name("stand_in.py")
    return subprocess.list2cmdline([sys.executable, "-I", "-S", str(program), *arguments])
