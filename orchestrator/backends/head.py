"""The embedded Ray's keeper, run as a script: `head.py CPUS FOLDER`.

It starts a node, prints its address, and ends it when standard input closes. That happens however the
driver ends, so no process is left behind even after kill -9.
"""

import contextlib
import os
import shutil
import signal
import sys
import threading

import psutil


def _end_with_the_driver(folder: str) -> None:
    while os.read(0, 1):
        pass
    while started := [child for child in psutil.Process().children(recursive=True) if _is_running(child)]:
        for process in started:
            with contextlib.suppress(psutil.Error):
                process.kill()
    shutil.rmtree(folder, ignore_errors=True)
    # This process leads its own group, so this reaches only what it started.
    os.killpg(os.getpid(), signal.SIGKILL)


def _is_running(process: psutil.Process) -> bool:
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def main(cpus: int, folder: str) -> None:
    watcher = threading.Thread(target=_end_with_the_driver, args=(folder,))
    watcher.start()
    try:
        from ray.cluster_utils import Cluster

        cluster = Cluster(shutdown_at_exit=False)
        cluster.add_node(
            wait=False,
            num_cpus=cpus,
            num_gpus=0,
            temp_dir=folder,
            node_ip_address="127.0.0.1",
            object_store_memory=None,
            include_dashboard=False,
            include_log_monitor=False,
            no_monitor=True,
        )
        print(f"address {cluster.address}", flush=True)
    except Exception as error:
        print(f"failed {error!r}", flush=True)
    watcher.join()


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
