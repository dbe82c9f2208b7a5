"""A divisible problem: give each radio mast a channel, so that near masts seldom share one."""

from .masts import Masts

__all__ = ["Masts"]
