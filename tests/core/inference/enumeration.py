"""Right answers by listing every outcome, with none of the library's shortcuts."""

from itertools import combinations_with_replacement, product
from math import comb, prod

import numpy as np
from scipy.stats import binom, multinomial

DRINKING = [94, 51, 45, 14, 4], [57, 34, 35, 37, 24]


def outcomes(m0, m1, size):
    """Return the chance of every table of counts under each hypothesis, and the tables."""
    tables = combinations_with_replacement(range(size + 1), len(m0) - 1)
    counts = np.diff(np.array(list(tables)), prepend=0, append=size)
    return multinomial.pmf(counts, size, m0), multinomial.pmf(counts, size, m1), counts


def plain_power(m0, m1, size, alpha):
    """Return the power of the test that rejects when the p-value is at most α."""
    null, alternative, counts = outcomes(m0, m1, size)
    sums = counts @ np.log(np.divide(m1, m0))
    order = np.argsort(-sums)
    last_tied = np.searchsorted(-sums[order], 1e-9 - sums[order], "right") - 1
    return alternative[order][null[order].cumsum()[last_tied] <= alpha].sum()


def binomial_powers(null, alternative, sizes, alpha):
    """The same at many sizes, for an output that is likelier under the alternative."""
    return binom.sf(binom.isf(alpha, sizes, null), sizes, alternative)


def split_tails(scores, first, second):
    """Return both tails of group 1's total, over all the splits of the pooled reports."""
    pooled, size, observed = np.add(first, second).tolist(), int(sum(second)), scores @ second
    above = below = 0
    for start in product(*(range(n + 1) for n in pooled[:-1])):
        split = (*start, size - sum(start))
        if split[-1] >= 0:
            ways, total = prod(map(comb, pooled, split)), scores @ split
            above += ways * bool(total >= observed - 1e-9)
            below += ways * bool(total <= observed + 1e-9)
    return above / comb(sum(pooled), size), below / comb(sum(pooled), size)


def reports_of(mechanism, answers, size, rng):
    """Draw people, and privatize their answers."""
    return mechanism.privatize(rng.choice(len(answers), size, p=answers / np.sum(answers)), rng)


def counts_of(mechanism, answers, size, rng):
    return np.bincount(reports_of(mechanism, answers, size, rng), minlength=mechanism.outputs)


def slack(rate, trials):
    """Three standard errors of a simulated rate."""
    return 3 * (rate * (1 - rate) / trials) ** 0.5
