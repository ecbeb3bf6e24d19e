"""The log-likelihood with its exact gradient and Hessian, in (c, v, theta).

Were the factor's path known, the score S and the Hessian H would be plain sums over the years.
By the identities of Fisher and Louis the true ones are E[S] and E[H] + Var[S], given the data.
They are taken in (m, s, theta) first, where m = c sqrt(1 + v) and s = sqrt(v).
"""

import math
from itertools import pairwise

import numpy as np

from xl_ldp.estimation import model
from xl_ldp.estimation.exact.likelihood import Chain
from xl_ldp.estimation.inputs import Array
from xl_ldp.estimation.model import Periods
from xl_ldp.estimation.search import Point, Shape


def shape(periods: Periods, point: Point, depth: float) -> Shape:
    c, v, theta = point
    stretch = math.sqrt(1 + v)
    if v * periods.readings[1].max() < 1e-7:
        height, gradient, hessian = _near_independence(periods, c * stretch, v, theta)
        rate, bend = 1.0, 0.0  # its derivatives are in v already
    else:
        chain = Chain(periods, np.array([c]), v / (1 + v), theta, depth)
        height = float(chain.log_likelihood[0])
        gradient, hessian = _louis(chain)
        rate, bend = 0.5 / chain.s, -0.25 / chain.s**3  # the derivatives of s in v
    # The chain rule, with the first derivatives of (m, s, theta) and the second of m and s.
    rates = np.array([[stretch, c / (2 * stretch), 0], [0, rate, 0], [0, 0, 1]])
    cv = gradient[0] / (2 * stretch)
    vv = gradient[1] * bend - cv * c / (2 + 2 * v)
    bends = np.array([[0, cv, 0], [cv, vv, 0], [0, 0, 0]])
    return Shape(height, point, gradient.dot(rates), rates.T.dot(hessian).dot(rates) + bends)


def _near_independence(
    periods: Periods, m: float, v: float, theta: float
) -> tuple[float, Array, Array]:
    """In (m, v, theta). The Hessian is only the expected one, which will do to leave the edge."""
    height, by_m, by_v = periods.expand_at_independence(m, theta)
    curvature = model.log_binomial_derivatives(periods.n, periods.k, np.full(len(periods), m))[2]
    information = np.array([curvature.sum(), model.factor_variance(curvature, theta**2) / 2, 0])
    return float(height + v * by_v), np.array([by_m, by_v, 0]), -np.diag(information)


def _louis(chain: Chain) -> tuple[Array, Array]:
    """The gradient and the Hessian in (m, s, theta). Q is the path's inverse correlation matrix."""
    periods, s, theta, x = chain.periods, chain.s, chain.theta, chain.x[:, 0]
    years = len(periods)
    # x'Q x = sum (1 + own neighbours_t) x_t^2 + link sum x_t-1 x_t. With derivatives in theta:
    spare = 1 - theta**2
    own = theta**2 / spare, 2 * theta / spare**2, (2 + 6 * theta**2) / spare**3
    link = (
        -2 * theta / spare,
        -2 * (1 + theta**2) / spare**2,
        -4 * theta * (3 + theta**2) / spare**3,
    )
    neighbours = model.neighbours(years)[:, None]
    squares = x * x
    beside = neighbours * squares

    # The score has two equal forms. Where the data pin the years' probit PDs down more sharply than
    # the prior does, it is taken with those held fixed, and elsewhere with the factors held fixed.
    # The other form would be a small difference of large terms.
    sharp = s * s * chain.mode.curvature.max() > 1 + own[0] * min(years - 1, 2)
    terms = np.empty((years, 3, x.shape[1]))
    terms[:, 2] = -0.5 * own[1] * beside
    if sharp:
        row_sums = model.level_weights(years, theta)[:, None]  # of Q
        terms[:, 0] = row_sums / s * x
        terms[:, 1] = (squares + own[0] * beside) / s
    else:
        n, k = periods.n[:, None], periods.k[:, None]
        _, slope, curvature = model.log_binomial_derivatives(n, k, chain.probits[:, 0])
        terms[:, 0] = slope
        terms[:, 1] = slope * x
    links = np.array([0, link[0] / s if sharp else 0, -0.5 * link[1]])
    marginals, products, gradient, variance = _moments(chain, terms, links)

    mean_beside = np.vdot(marginals, beside)
    gradient[2] += (years - 1) * theta / spare
    # E[H], named by its entries: mt is the second derivative in m and theta.
    tt = (years - 1) * (1 + theta**2) / spare**2 - (own[2] * mean_beside + link[2] * products) / 2
    if sharp:
        gradient[1] -= years / s
        mm = -row_sums.sum() / s**2
        ms = -2 * gradient[0] / s
        ss = -3 * gradient[1] / s - 2 * years / s**2
        mt = (own[1] + link[1] / 2) * np.vdot(marginals, neighbours * x) / s
        st = (own[1] * mean_beside + link[1] * products) / s
    else:
        bends = -marginals * curvature
        mm, ms, ss = bends.sum(), (bends * x).sum(), (bends * squares).sum()
        mt = st = 0.0
    return gradient, variance + np.array([[mm, ms, mt], [ms, ss, st], [mt, st, tt]])


def _moments(chain: Chain, terms: Array, links: Array) -> tuple[Array, float, Array, Array]:
    """Given the data: the marginals, E[sum x_t-1 x_t], and the mean and variance of
    S = sum_t S_t, where S_t = terms_t(x_t) + links x_t-1 x_t."""
    x, forward, weights, later = chain.x, chain.forward, chain.weights, chain.backward()
    powers = np.concatenate([x, x * x], axis=1)

    # Given x_t, and weighted by the data so far: x_t-1 x_t with its square, and all of S so far.
    products = chain.carry(forward * powers) * weights * powers
    own = forward * terms
    so_far = own + links[:, None] * products[:, :1]
    alike = weights[1:].repeat(len(links), axis=1)  # numpy is quickest on arrays of one shape
    for step, (past, present), weight in zip(
        chain.transitions(), pairwise(so_far), alike, strict=True
    ):
        present += past.dot(step) * weight
    mean = so_far[-1].sum(axis=1)

    # E[S S'] = half + half', in which each term meets all earlier ones, and half of itself.
    next_product = chain.carry(weights * later * x, order=-1) * x
    product, square = _inner(products, later)[:, 0]
    with_links = _inner(so_far, next_product) + square / 2 * links[:, None]
    half = _inner(so_far - own / 2, later * terms) + with_links * links
    return (forward * later)[:, 0], product, mean, half + half.T - mean[:, None] * mean


def _inner(left: Array, right: Array) -> Array:
    """Each row of the one times each of the other, summed over the years and their grids."""
    total: Array = np.add.reduce(left @ right.transpose(0, 2, 1))
    return total
