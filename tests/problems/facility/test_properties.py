"""Random jobs that mix all options of facility location, checked without any code of the product."""

import math
import random
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from skerry.problems.facility.search import sizing
from tests.problems import map_jobs as jobs
from tests.problems.map_jobs import Job, chance
from tests.problems.roads import town
from tests.properties import assert_draws_every_option

PAPER = ("greedy", "approximation", "ga")


def draw_places(rng, folder, settings, truth):
    on_globe = chance(rng, 0.5)
    count = len(truth.fixed)
    points = jobs.draw_map(rng, count + len(truth.demands), on_globe)
    truth.costs = np.array(jobs.distances(points[count:], points[:count], on_globe))
    if on_globe and chance(rng, 0.4):
        points = jobs.draw_town(rng, len(points), settings)
        truth.costs = town.matrix(town.metres, points)[:count, count:].T / 1000
    else:
        settings["problem.rounding"] = rng.choice(["exact", "exact", "nearest", "floor"])
    rounding = settings.get("problem.rounding", "exact")
    if rounding != "exact":
        truth.costs = np.floor(truth.costs + 0.5 * (rounding == "nearest"))
    truth.costs *= np.array(truth.demands)[:, None] * settings.get("problem.rate", 1)
    sites = {"name": truth.sites, **jobs.coordinates(points[:count], on_globe)}
    sites |= {"fixed cost": truth.fixed, "capacity": truth.capacities}
    customers = {"name": truth.customers, **jobs.coordinates(points[count:], on_globe)}
    customers["demand"] = truth.demands
    settings["problem.format"] = rng.choice(["auto", "tables"])
    if chance(rng, 0.25):
        both = {"kind": ["site"] * count + ["customer"] * len(truth.demands)}
        for header in sites | customers:
            both[header] = sites.get(header, [None] * count) + customers.get(
                header, [None] * len(truth.demands)
            )
        return jobs.as_table(rng, folder / "places", both, settings)
    sites = jobs.renamed(rng, sites, settings, "problem.site_columns", "capacity")
    settings["problem.sites"] = jobs.as_table(rng, folder / "sites", sites, settings)
    customers = jobs.renamed(rng, customers, settings, "problem.columns", "demand")
    return jobs.as_table(rng, folder / "customers", customers, settings)


def draw_costs(rng, folder, settings, truth):
    form = rng.choice(["arrays", "matrix", "pairs", "orlib"])
    barred = 0 if form == "orlib" else rng.choice([0, 0, 0.15, 0.4])
    most = rng.choice([1, 30, 1000])
    costs = [
        [math.inf if chance(rng, barred) else rng.randint(0, most) for _ in truth.sites]
        for _ in truth.demands
    ]
    truth.costs = np.array(costs, float)
    if "problem.rate" in settings:
        weights = settings["problem.rate"] * np.array(truth.demands)[:, None]
        np.multiply(truth.costs, weights, out=truth.costs, where=np.isfinite(truth.costs))
    customers = list(zip(truth.customers, truth.demands, costs, strict=True))
    if form == "matrix":
        settings["problem.format"] = rng.choice(["auto", "matrix"])
        rows = [["customer", *truth.sites, "demand"], *([name, *row, need] for name, need, row in customers)]
        rows += [["fixed cost", *truth.fixed, ""], ["capacity", *truth.capacities, ""]]
        return jobs.as_csv(folder / "costs.csv", rows, settings)
    if form == "pairs":
        rows = [["site", "customer", "cost", "demand", "fixed cost", "capacity"]]
        for site, *terms in zip(truth.sites, truth.fixed, truth.capacities, strict=True):
            rows += [
                [site, name, row[truth.sites.index(site)], need, *terms] for name, need, row in customers
            ]
        return jobs.as_csv(folder / "pairs.csv", rows, settings)
    truth.sites = None
    if form == "arrays":
        return {"costs": costs, "fixed": truth.fixed, "demand": truth.demands, "capacity": truth.capacities}
    settings["problem.format"] = "orlib"
    lines = [[len(truth.fixed), len(costs)], *zip(truth.capacities, truth.fixed, strict=True)]
    lines += [line for _, need, row in customers for line in ([need], row)]
    (folder / "cap.txt").write_text("\n".join(" ".join(map(str, line)) for line in lines))
    return str(folder / "cap.txt")


def draw_rules(rng, settings, truth):
    count = len(truth.fixed)
    truth.sourcing = settings["problem.capacity"] = rng.choice(["none", "split", "single"])
    if truth.sourcing != "none" and chance(rng, 0.25):
        settings["problem.site_capacity"] = truth.capacities[0]
        truth.capacities = truth.capacities[:1] * count
    if chance(rng, 0.5):
        settings[rng.choice(["problem.count", "problem.max_count"])] = (
            rng.randint(count // 2 + 1, count + 1) - chance(rng, 0.5) or 1
        )
    for key, rows in {"problem.open": truth.forced, "problem.shut": truth.shut}.items():
        if chance(rng, 0.3):
            rows += rng.sample(range(count), rng.randint(1, 1 + count // 5))
            named = [jobs.name_or_row(rng, truth.sites, row) if truth.sites else row for row in rows]
            settings[key] = named if len(named) > 1 else named[0]


def draw(job, folder):
    rng = random.Random(job)
    settings = jobs.run_keys(rng)
    jobs.draw_encoding(rng, settings)
    count = rng.choice([rng.randint(1, 4), rng.randint(4, 12), rng.randint(4, 12)])
    amounts = rng.choice([range(1, 10), range(1, 10), [1], [0, 0, 3], [0.25, 1.5, 20]])
    demands = rng.choices(amounts, k=rng.choice([rng.randint(1, 6), rng.randint(6, 20)]))
    share = math.ceil(sum(demands) / count * rng.choice([1.3, 2, 4]))
    truth = SimpleNamespace(demands=demands, forced=[], shut=[], sourcing="none")
    truth.sites = jobs.names_of(count, "Склад")
    truth.customers = jobs.names_of(len(demands))
    truth.fixed = rng.choices(rng.choice([[0], range(50), [0.5, 3000]]), k=count)
    truth.capacities = [rng.choice([0, share, share, share, share + 1, 2 * share]) for _ in range(count)]
    if chance(rng, 0.3):
        settings["problem.rate"] = rng.choice([0, 0.5, 3])
    instance = rng.choice([draw_places, draw_costs])(rng, folder, settings, truth)
    if chance(rng, 0.2):
        settings["problem.fixed_cost"] = rng.choice([0, 12.5])
        truth.fixed = [settings["problem.fixed_cost"]] * count
    algorithm = settings["algorithm"] = rng.choice(PAPER) if chance(rng, 0.25) else "memetic"
    if algorithm == "memetic" or chance(rng, 0.1):
        draw_rules(rng, settings, truth)
    if algorithm == "ga":
        settings |= jobs.bit_keys(rng)
    elif algorithm in PAPER:
        del settings["islands.population"]
    if algorithm in ("ga", "approximation"):
        settings["problem.patience"] = rng.choice([None, 1, 5])
    truth.least = settings.get("problem.count", 1)
    truth.most = settings.get("problem.count", settings.get("problem.max_count", count))
    truth.is_windowed = chance(rng, 0.5)
    if algorithm == "memetic" and "problem.rounding" in settings and chance(rng, 0.5):
        settings["divide.regions"] = rng.randint(2, 5)
        if truth.sourcing == "none":
            settings["divide.overlap"] = rng.choice([None, 0, 0.5, 3])
    return Job(instance, settings, truth)


def optimum(truth):
    """The textbook's integer programme: a variable for each site, then one for each pair."""
    customers, sites = truth.costs.shape
    if set(truth.forced) & set(truth.shut):
        return math.inf
    is_allowed = np.isfinite(truth.costs).ravel()
    of_site = np.tile(np.eye(sites), customers)
    of_customer = np.repeat(np.eye(customers), sites, axis=1)
    rules = [
        LinearConstraint(np.hstack([np.zeros((customers, sites)), of_customer]), 1, 1),
        LinearConstraint(np.hstack([-of_site.T, np.eye(customers * sites)]), ub=0),
        LinearConstraint(np.append(np.ones(sites), np.zeros(customers * sites)), truth.least, truth.most),
    ]
    if truth.sourcing != "none":
        loads = of_site * np.repeat(truth.demands, sites)
        rules.append(LinearConstraint(np.hstack([-np.diag(truth.capacities), loads]), ub=0))
    lower = np.append(np.isin(range(sites), truth.forced), np.zeros(customers * sites))
    upper = np.append(~np.isin(range(sites), truth.shut), is_allowed)
    found = milp(
        np.append(truth.fixed, np.where(is_allowed, truth.costs.ravel(), 0)),
        constraints=rules,
        bounds=Bounds(lower, upper),
        options={"mip_rel_gap": 0},
        integrality=np.append(np.ones(sites), np.full(customers * sites, truth.sourcing == "single")),
    )
    assert found.status in (0, 2), found.message
    return found.fun if found.success else math.inf


def true_refusals(truth, is_paper):
    """The words of each reason that holds for the job."""
    sites = len(truth.fixed)
    forced = set(truth.forced)
    allowed = set(range(sites)) - set(truth.shut)
    free = sorted((truth.capacities[site] for site in allowed - forced), reverse=True)
    usable = [truth.capacities[site] for site in forced] + free[: truth.most - len(forced)]
    has_capacities = truth.sourcing != "none"
    has_rules = has_capacities or forced or truth.shut or truth.least > 1 or truth.most < sites
    is_too_needy = max(truth.demands) > max(usable, default=0)
    reasons = {
        "knows no capacities": is_paper and has_rules,
        "is in problem.open and problem.shut": forced - allowed,
        "problem.shut holds every site": not allowed,
        f"is more than the {len(allowed)} sites that may open": truth.least > len(allowed),
        f"problem.open holds {len(forced)} sites, but only {truth.most}": len(forced) > truth.most,
        "is above the total capacity": has_capacities and sum(truth.demands) > sum(usable),
        "more than any site's capacity": truth.sourcing == "single" and is_too_needy,
        "no site that may open has a cost": np.isinf(truth.costs[:, sorted(allowed)]).all(axis=1).any(),
    }
    return [wording for wording, holds in reasons.items() if holds]


@pytest.mark.jobs(40)
def test_any_job_gets_a_true_answer(job, tmp_path, monkeypatch):
    drawn = draw(job, tmp_path)
    truth = drawn.truth
    is_paper = drawn.settings["algorithm"] in PAPER
    if truth.is_windowed:
        # No key asks for the search of large maps.
        monkeypatch.setattr(sizing, "_MOST_WHOLE_CELLS", 0)
    result = jobs.outcome("facility", drawn, job, tmp_path)
    if isinstance(result, str):
        assert any(wording in result for wording in true_refusals(truth, is_paper)), result
        assert "knows no capacities" in result or optimum(truth) == math.inf, result
        return
    opened = result.solution["open"]
    assert truth.least <= len(set(opened)) == len(opened) <= truth.most
    assert set(truth.forced) <= set(opened) <= set(range(len(truth.fixed))) - set(truth.shut)
    shares = np.zeros(truth.costs.shape)
    for customer, site, share in result.solution["supply"]:
        assert site in opened and share > 0 and (truth.sourcing == "split" or share == 1)
        shares[customer, site] += share
    assert shares.sum(axis=1) == pytest.approx(1)
    assert len(jobs.written_rows(tmp_path)) == len(result.solution["supply"])
    barred = np.isinf(truth.costs[shares > 0]).sum()
    excess = 0 if truth.sourcing == "none" else np.maximum(truth.demands @ shares - truth.capacities, 0).sum()
    assert result.facts.get("barred_pairs_used", 0) == barred
    assert result.facts.get("over_capacity", 0) == pytest.approx(excess, abs=1e-6)
    assert result.feasible == (not barred and excess < 1e-6)
    fixed = sum(truth.fixed[site] for site in opened)
    assert result.facts["fixed_cost"] == pytest.approx(fixed)
    assert result.facts["customers"] == len(truth.demands)
    supply = np.nan_to_num(truth.costs, posinf=0)[shares > 0] @ shares[shares > 0]
    assert result.objective == pytest.approx(fixed + supply, rel=1e-7, abs=1e-6)
    assert result.facts["supply_cost"] == pytest.approx(supply, rel=1e-7, abs=1e-6)
    if is_paper:
        assert "lower_bound" not in result.facts
    elif result.feasible:
        assert_is_proven(result, optimum(truth))
    else:
        assert optimum(truth) == math.inf


def assert_is_proven(result, least):
    slack = 1e-6 * (1 + least)
    bound = result.facts["lower_bound"]
    assert 0 <= bound <= least + slack
    gap = 100 * (1 - bound / result.objective) if result.objective else 0
    assert result.facts["proven_gap_percent"] == pytest.approx(gap, rel=0.01, abs=1e-6)
    if result.facts["proven_optimal"] or result.stop_reason == "optimal":
        assert result.objective <= least + slack


def test_the_jobs_draw_every_option(tmp_path):
    assert_draws_every_option("facility", [draw(job, tmp_path).settings for job in range(40)])
