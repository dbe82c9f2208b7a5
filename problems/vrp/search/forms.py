"""Which form of the search an instance gets. Its model, its warm-up and its run's sizing all ask here."""

from dataclasses import replace
from enum import Enum, auto

from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.search.model import MOST_BARRED_KINDS


class Form(Enum):
    PLAIN = auto()
    SKILLS = auto()
    """The plain kernels, where skills and locks are the only further rules. They search whole routes."""
    RICH = auto()


def form_of(instance: Instance) -> Form:
    if not instance.has_rules:
        return Form.PLAIN
    has_more = replace(instance.rules, skills={}, locks={}) or any(each.has_rules for each in instance.fleet)
    if has_more or len(instance.kinds) > MOST_BARRED_KINDS:
        return Form.RICH
    return Form.SKILLS
