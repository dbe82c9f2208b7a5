"""The `skerry` command. Hydra stops here."""

from skerry.orchestrator.cli.command import main

__all__ = ["main"]
