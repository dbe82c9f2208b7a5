"""Runs a user's problem on the engine."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from skerry.islands.contracts.calling import CallingProblem, Spending, Trial
from skerry.islands.contracts.calls import Callee, CallHere, Row
from skerry.islands.contracts.island import Arrays, Score, Scored
from skerry.islands.contracts.plan import Plan, Request
from skerry.islands.contracts.problem import Answer, Description, Export, Problem, Search
from skerry.islands.contracts.upgrading import OldRun, UpgradedRun
from skerry.islands.ga.genome import SOLE_PART, NamedParts
from skerry.islands.ga.population import packed_genes, unpacked_member
from skerry.islands.ga.settings import GaSettings
from skerry.islands.ga.tuning import ENGINE_TUNINGS
from skerry.islands.own.faults import UserCodeError
from skerry.islands.support.errors import InputError
from skerry.islands.support.fingerprint import fingerprint
from skerry.problems.common.wording import listing
from skerry.problems.custom.checking import (
    checked_answer,
    described_scores,
    front_answer,
    member_row,
    sample_of,
    sample_of_result,
    searchs_answer,
    single_answer,
)
from skerry.problems.custom.drawing import draw_front, draw_genes
from skerry.problems.custom.evaluation.callee import CustomCallee
from skerry.problems.custom.evaluation.fresh import Scores, fresh_scores, is_steady
from skerry.problems.custom.evaluation.function import count_rows
from skerry.problems.custom.exports import solution_table
from skerry.problems.custom.instance import Custom, known_results, signs_of, starting_points
from skerry.problems.custom.migrations import method_from
from skerry.problems.custom.noise.answers import repeated_answer
from skerry.problems.custom.reading.source import Source
from skerry.problems.custom.search.islands import ga_settings_of, search_for
from skerry.problems.custom.search.methods import method_of
from skerry.problems.custom.search.planning import ALGORITHMS, plan_for
from skerry.problems.custom.search.warm_up import WarmUpSearch, free_version
from skerry.problems.custom.spending import thrifty
from skerry.problems.files.writing import as_exports, write_csv

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_AIMS = {-1: "maximises", 1: "minimises"}


class CustomProblem(CallingProblem):
    algorithms = ALGORITHMS
    tunings = ENGINE_TUNINGS

    def __init__(self, source: Source, defaults: GaSettings | None = None) -> None:
        self._source = source
        self._custom = source.custom
        self.maximise = bool(self._custom.objectives or self._custom.maximise)
        scheme = "generational" if self._custom.improve is None else "memetic"
        self._defaults = defaults or GaSettings(scheme=scheme)

    def fingerprint(self) -> str:
        released = self._released_fingerprint(self._source.texts)
        if further := self._source.further_texts:
            return fingerprint(released, further)
        return released

    def as_stored(self, fingerprint: str) -> Problem | None:
        source = self._source
        texts = {source.texts, source.released_texts or source.texts}
        if fingerprint in (self.fingerprint(), *map(self._released_fingerprint, texts)):
            return self
        return None

    def upgraded(self, old: OldRun) -> UpgradedRun:
        plan = replace(old.plan, method=method_from(old.details))
        return UpgradedRun(plan, super().upgraded(old).islands)

    def _released_fingerprint(self, texts: tuple[str, ...]) -> str:
        """That of releases 0.1 and 0.2. What 0.1 did not have adds to it only where it is used."""
        custom = self._custom
        parts = NamedParts(self._custom.genome).parts
        extras: list[object] = [bound for part in parts.values() for bound in (part.low, part.high)]
        kinds = {name: repr(part) for name, part in parts.items()}
        if custom.objectives:
            reference = () if custom.reference_point is None else custom.reference_point
            extras += [list(custom.objectives), signs_of(custom), np.array(reference, float)]
        if custom.initial is not None:
            extras += packed_genes(starting_points(custom)).values()
        if (known := known_results(custom).members).size:
            extras += [*packed_genes(known.genes).values(), known.costs, known.violations]
        if custom.noisy or np.any(np.array(custom.tolerance) != Custom.tolerance):
            extras += [custom.noisy, np.array(custom.tolerance, float)]
        return fingerprint(texts, self.maximise, kinds, *extras)

    def describe(self) -> Description:
        custom = self._custom
        genome = NamedParts(self._custom.genome)
        parts = [str(part) for part in genome.parts.values()]
        if genome.named:
            parts = [f"{name} {part}" for name, part in genome.parts.items()]
        aims = [
            f"{_AIMS[sign]} {name}"
            for name, sign in zip(custom.objectives or ["its cost"], signs_of(custom).ravel(), strict=True)
        ]
        clauses = [f"a problem that {' and '.join(aims)} over {listing(parts)}"]
        if custom.violation:
            clauses.append("with constraints")
        if custom.initial is not None:
            clauses.append(f"from {count_rows(starting_points(custom))} starting point(s)")
        known = known_results(custom)
        if custom.known is not None:
            clauses.append(f"with {known.members.size} known result(s)")
        if custom.noisy:
            clauses.append("under noise")
        return Description(", ".join(clauses), (*self._source.warnings, *known.warnings))

    def plan(self, request: Request) -> Plan:
        plan = thrifty(self._custom, request, plan_for(self._custom, request))
        ga_settings_of(self._custom, plan, self._defaults)
        return plan

    def search(self, plan: Plan) -> Search:
        return search_for(self._source, plan, self._defaults)

    def spending(self, plan: Plan) -> Spending:
        return method_of(plan).spending

    def callee(self, plan: Plan) -> Callee:
        return CustomCallee(self._source, plan.seed)

    def warm_up_problem(self) -> Problem | None:
        free = free_version(self._custom)
        if free is None:
            return None
        return _WarmUpProblem(replace(self._source, custom=free, folders=()), self._defaults)

    def answer(self, best: Arrays) -> Answer:
        if self._custom.objectives:
            return front_answer(self._custom, best)
        fresh = fresh_scores(self._source, unpacked_member(best), None)
        if fresh.error:
            raise UserCodeError(fresh.error)
        return single_answer(self._custom, best, Score(fresh.violation, float(fresh.costs)))

    def trusted_answer(self, best: Scored) -> Answer:
        return searchs_answer(self._custom, best)

    def member_row(self, member: Scored) -> dict[str, Any]:
        return member_row(self._custom, member)

    def fresh_answer(self, best: Scored, call_here: CallHere) -> Answer:
        member, _ = sample_of(self._custom, best)
        return checked_answer(self._custom, best, fresh_scores(self._source, member, call_here))

    def confirmed_answer(self, best: Scored, call_here: CallHere) -> Answer | None:
        member, stored = sample_of(self._custom, best)
        # Either no call had succeeded, or a few more could not tell a change from noise.
        if math.isinf(stored.violation) or self._custom.noisy:
            return None
        fresh = self._confirmed_scores(member, stored, call_here)
        try:
            return checked_answer(self._custom, best, fresh)
        except UserCodeError:
            return None

    def confirm_result(
        self, objective: float, solution: dict[str, Any], facts: dict[str, Any], call_here: CallHere
    ) -> None:
        sample = sample_of_result(self._custom, objective, solution, facts)
        if sample and not self._custom.noisy:
            self._confirmed_scores(*sample, call_here)

    def repeated_answer(self, best: Scored, recent: Sequence[Row], trial: Trial) -> Answer | None:
        return repeated_answer(self._custom, best, recent, trial)

    def _confirmed_scores(self, member: Arrays, stored: Scores, call_here: CallHere) -> Scores:
        """A function that is noisy, or fails now and then, gives no ground to refuse a resume."""
        fresh = fresh_scores(self._source, member, call_here)
        if fresh.agree_with(stored) or not is_steady(self._source, member, call_here, fresh):
            return fresh
        if fresh.error:
            raise UserCodeError(fresh.error)
        raise InputError(
            f"its best solution scored {described_scores(self._custom, stored)}, "
            f"but scores {described_scores(self._custom, fresh)} now"
        )

    def exports(self, answer: Answer) -> Mapping[str, Export]:
        return as_exports(
            {"solution.csv": lambda path: write_csv(path, *solution_table(self._custom, answer.solution))}
        )

    def draw_instance(self, figure: "Figure") -> None:
        draw_genes(self._custom, None, figure)

    def draw(self, answer: Answer, plan: Plan, figure: "Figure") -> None:
        if self._custom.objectives:
            draw_front(self._custom, answer.solution["front"], figure)
        elif draw := getattr(getattr(self._custom.genome, "plugin", None), "draw", None):
            draw(answer.solution[SOLE_PART], figure)
        else:
            draw_genes(self._custom, answer.solution, figure)


class _WarmUpProblem(CustomProblem):
    def search(self, plan: Plan) -> Search:
        has_several_methods = plan.algorithm in ("portfolio", "models") and not self._custom.objectives
        return WarmUpSearch(super().search(plan), has_several_methods)
