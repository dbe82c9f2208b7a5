"""All that skerry needs of Ray beyond its public API. Nothing is imported until it is used."""

import contextlib
import importlib
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any

from skerry.islands.support.errors import RunError

JOB_VARIABLE = "RAY_JOB_CONFIG_JSON_ENV_VAR"
"""Set in the environment of a command that `ray job submit` runs."""
_FIRST_TO_FORK = (2, 61)


def _part(module: str, path: str = "") -> Any:
    import ray

    try:
        found = importlib.import_module(f"ray.{module}")
        for name in filter(None, path.split(".")):
            found = getattr(found, name)
    except (ImportError, AttributeError) as error:
        raise RunError(
            f"Ray {ray.__version__} lacks ray.{module}.{path}, which skerry needs. "
            "Run `pip install` for skerry again, which brings a version that it was tested with"
        ) from error
    return found


def free_cpus() -> dict[str, float]:
    """By node id."""
    free = _part("_private.state", "available_resources_per_node")()
    return {node: resources.get("CPU", 0) for node, resources in free.items()}


def draining_nodes() -> set[str]:
    return set(_part("_private.state", "state.get_draining_nodes")())


def actor_process(handle: Any) -> tuple[tuple[str, int], int] | None:
    """The address and the id of an actor's process, while it has one."""
    entry = _part("_private.state", "actors")(handle._actor_id.hex())
    if not entry or entry["State"] not in ("PENDING_CREATION", "ALIVE") or not entry["Address"]["Port"]:
        return None
    return (entry["Address"]["IPAddress"], entry["Address"]["Port"]), entry["Pid"]


def has_maker_died(reference: Any) -> bool:
    """Whether the object was made by an actor that the head has written off."""
    maker = reference.task_id().actor_id()
    return _part("_private.state", "actors")(maker.hex()).get("State") == "DEAD"


def remove_excepthook() -> None:
    """Ray tells the head of an uncaught exception before it is printed, and waits for a lost one."""
    if sys.excepthook is _part("_private.worker", "custom_excepthook"):
        sys.excepthook = _part("_private.worker", "normal_excepthook")


def reread_environment() -> None:
    """Ray keeps the first authentication mode and token that a process saw, even after `ray.shutdown`."""
    _part("_raylet", "Config.initialize")("")
    _part("_raylet", "AuthenticationTokenLoader.instance")().reset_cache()


@contextlib.contextmanager
def constants(**values: bool) -> Iterator[None]:
    """Ray reads these from the environment only when it is imported, which the caller may have done."""
    module = _part("_private.ray_constants")
    before = {name: _part("_private.ray_constants", name) for name in values}
    vars(module).update(values)
    try:
        yield
    finally:
        vars(module).update(before)


def can_fork_workers() -> bool:
    """Ray 2.55 reads a worker's job from the environment only when imported, so a copy crashes without it."""
    import ray

    return tuple(map(int, ray.__version__.split(".")[:2])) >= _FIRST_TO_FORK


def import_worker_modules() -> None:
    for module in ("_private.node", "_private.workers.default_worker"):
        _part(module)


def worker_arguments(command: list[str]) -> list[str]:
    """The program and arguments that the raylet's command for a worker leads to, without any Python flags."""
    program = next(place for place, word in enumerate(command) if word.endswith("default_worker.py"))
    context = [word for word in command if word.startswith("--serialized-runtime-env-context=")]
    if context and not context[0].endswith("={}"):
        raise RunError("a worker with a runtime environment needs a process of its own")
    return [word for word in command[program:] if word not in context and not word.startswith("--language=")]


def worker_oom_score() -> str:
    """What the raylet writes to the `oom_score_adj` of a worker that it has started."""
    return os.environ.get("RAY_worker_oom_score_adjustment", "1000")  # noqa: SIM112


def report_agents_ports(session_folder: str, node_id: str, runtime_env_port: int) -> None:
    """The raylet waits for these. The dashboard's agent has none."""
    ports = dict.fromkeys(("METRICS_AGENT", "METRICS_EXPORT", "DASHBOARD_AGENT_LISTEN"), -1)
    ports["RUNTIME_ENV_AGENT"] = runtime_env_port
    named = {_part("_raylet", f"{agent}_PORT_NAME"): port for agent, port in ports.items()}
    for name, port in named.items():
        _part("_raylet", "persist_port")(session_folder, node_id, name, port)


def change_raylet_command(change: Callable[[list[str]], list[str]]) -> None:
    """For the nodes that this process starts from now on."""
    start = _part("_private.services", "start_ray_process")

    def start_changed(command: list[str], kind: str, *arguments: Any, **options: Any) -> Any:
        return start(change(command) if kind == "raylet" else command, kind, *arguments, **options)

    _part("_private.services").start_ray_process = start_changed


def start_node(head: str | None, ip: str | None, cpus: int, store_bytes: int, folder: str) -> Any:
    """Start a head, or a node that joins `head`, on free ports. It has the cluster's `address`.

    `ray start` would take fixed ports, refuse to join a head on loopback, and gather usage statistics.
    """
    settings = _part("_private.parameter", "RayParams")(
        gcs_address=head,
        node_ip_address=ip or _part("_private.services", "get_node_ip_address")(head),
        num_cpus=cpus,
        num_gpus=0,
        object_store_memory=store_bytes,
        temp_dir=folder,
        min_worker_port=0,
        max_worker_port=0,
        dashboard_agent_listen_port=0,
        include_dashboard=False,
        include_log_monitor=False,
        no_monitor=True,
    )
    # Without a dashboard, the API server only gathers those statistics, and takes a second to start.
    _part("_private.node", "Node.start_api_server")
    kind = type("Node", (_part("_private.node", "Node"),), {"start_api_server": lambda *_, **__: None})
    return kind(settings, head=head is None, shutdown_at_exit=False, spawn_reaper=False)
