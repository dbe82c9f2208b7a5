import numpy as np
import pytest

from skerry.problems.common.geometry import Surface
from skerry.problems.location.regions import divide


def divided(sites, count, seed=0, work=None, neighbours=6):
    work = np.ones(len(sites)) if work is None else work
    return divide(np.random.default_rng(seed), sites, work, count, neighbours)


@pytest.mark.parametrize("count", [1, 2, 5])
def test_regions_have_equal_work(count):
    generator = np.random.default_rng(1)
    sites = generator.normal(size=(1000, 2))
    work = 1 + 20 * (sites[:, 0] > 0.5)
    loads = np.bincount(divided(sites, count, work=work).homes, work)
    assert loads == pytest.approx(np.full(count, work.sum() / count), abs=42)


@pytest.mark.parametrize("work", [[0, 0, 0], [100, 1, 1], [1, 1, 100]])
def test_no_region_is_empty_even_where_all_sites_coincide(work):
    assert sorted(divided(np.zeros((3, 2)), 8, work=np.array(work)).homes) == [0, 1, 2]


def test_an_overlap_holds_the_near_sites_of_other_regions():
    sites = np.random.default_rng(2).random((400, 2))
    division = divided(sites, 4)
    near = np.linalg.norm(sites[:, None] - sites, axis=2).argsort(axis=1)[:, :7]
    for region in range(4):
        own = division.own(region)
        overlap = set(division.overlap(region))
        assert set(near[own].ravel()) - set(own) <= overlap
        assert len(overlap) < 60
        neighbours = [source for source, target in division.borders() if target == region]
        assert overlap == {site for source in neighbours for site in division.rim(source, region)}
    assert (division.homes_of(sites + 1e-9) == division.homes).all()
    assert divided(sites, 4, neighbours=0).borders() == []


def test_each_cut_is_elsewhere_and_the_date_line_is_no_border():
    places = np.random.default_rng(3).uniform([170, -10], [190, 10], (400, 2))
    places[:, 0] = (places[:, 0] + 180) % 360 - 180
    sites = Surface(True).vectors(places)
    rims = [{*each.rim(0), *each.rim(1)} for each in (divided(sites, 2, seed) for seed in range(6))]
    assert max(map(len, rims)) < 100
    assert len(set.intersection(*rims)) < 15
