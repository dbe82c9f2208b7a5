"""Routes driven again on the original instance, sharing nothing with the search."""

from skerry.problems.vrp.checking.plans import Checked, check
from skerry.problems.vrp.checking.routes import Trip, drive
from skerry.problems.vrp.checking.timetable import Event
from skerry.problems.vrp.checking.violations import Rule, Violation

__all__ = ["Checked", "Event", "Rule", "Trip", "Violation", "check", "drive"]
