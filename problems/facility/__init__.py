"""Facility location: choose the sites to open, at least fixed plus supply cost."""

from dataclasses import replace

from skerry.problems.facility.options import Options
from skerry.problems.facility.problem import Facility
from skerry.problems.facility.reading.instances import read_instance
from skerry.problems.facility.reading.roads import by_road
from skerry.problems.facility.reading.units import in_one_unit
from skerry.problems.files.scope import reading_scope

__all__ = ["Options", "load"]


def load(instance: object, options: Options) -> Facility:
    with reading_scope(options.encoding) as warnings:
        read = in_one_unit(read_instance(instance, options), options)
        read = by_road(read, options.roads)
    return Facility(replace(read, remarks=read.remarks.with_warnings(warnings)), options)
