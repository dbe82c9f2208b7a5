"""Supply centres: place a number of centres anywhere, at least demand times distance."""

from skerry.problems.centres.options import Options
from skerry.problems.centres.problem import Centres
from skerry.problems.centres.reading import read_instance

__all__ = ["Options", "load"]


def load(instance: object, options: Options) -> Centres:
    return Centres(read_instance(instance, options))
