"""Facility location: choose the sites to open, at least fixed plus supply cost."""

from skerry.problems.facility.files.sources import read_instance
from skerry.problems.facility.options import Options
from skerry.problems.facility.problem import Facility

__all__ = ["Options", "load"]


def load(instance: object, options: Options) -> Facility:
    return Facility(read_instance(instance, options), options)
