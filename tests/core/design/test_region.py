import math

import numpy as np
import pytest
from scipy.spatial import ConvexHull

from spr_core import joint_range
from tests import oracle
from tests.oracle import PAPER, hard_pair


@pytest.mark.parametrize(("epsilon", "corners"), [(0, 2), (1e-12, 4), (0.4, 4), (2, 6), (5, 10)])
def test_the_papers_corner_counts(epsilon, corners):
    region = joint_range(*PAPER, epsilon)
    assert (region.points.shape, region.extreme.sum()) == ((10, 2), corners)


def test_corners_are_those_of_qhull_in_the_same_order():
    rng = np.random.default_rng(0)
    for kind in ["plain", "zeros", "ties"] * 40:
        region = joint_range(*hard_pair(kind, 9, rng), rng.uniform(0.1, 8))
        corners = ConvexHull(region.points).vertices
        assert (
            np.roll(corners, -corners.argmin()).tolist() == np.flatnonzero(region.extreme).tolist()
        )


def test_each_point_is_the_image_of_the_mechanism_that_it_names():
    p0, p1 = np.array([3, 0, 1, 2, 4]) / 10, np.array([1, 0, 5, 2, 2]) / 10
    region = joint_range(p0, p1, math.log(3))
    for point, cut, high in zip(region.points, region.cuts, region.favours_high, strict=True):
        favoured = np.isin(range(5), region.order[cut:] if high else region.order[:cut])
        column = favoured * 1.0 if cut == 5 else np.where(favoured, 0.75, 0.25)
        assert point == pytest.approx([p0 @ column, p1 @ column])


def test_a_point_in_the_middle_of_an_edge_is_not_extreme():
    # At e^ε = 3 the top symbol alone gives the ratio (1 + 2·0.7)/(1 + 2·0.1) = 2, as the next has.
    region = joint_range([0.1, 0.2, 0.7], [0.8, 0.1, 0.1], math.log(3))
    assert region.extreme.tolist() == [True, False, True] * 2


def test_equal_hypotheses_give_the_diagonal():
    assert joint_range([1, 2], [2, 4], 3).polygon.tolist() == [[0, 0], [1, 1]]


def test_random_mechanisms_fall_inside():
    rng = np.random.default_rng(1)
    faces = ConvexHull(joint_range(*PAPER, 2).polygon).equations
    for _ in range(500):
        point = np.array(PAPER) @ oracle.random_mechanism(5, 2, 2, rng)[:, 0]
        assert (faces[:, :2] @ point + faces[:, 2] <= 1e-12).all()
