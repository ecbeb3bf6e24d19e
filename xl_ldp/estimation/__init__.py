"""All the statistics, on numpy and scipy alone, with no input or output.

"The paper" is D. Tasche, "Bayesian estimation of probabilities of default for low default
portfolios" (2012). Start with `model`, which sets out the notation. Two engines then compute the
same figures, and each checks the other: `exact` by numerical integration, and `monte_carlo` by
simulation.

`scipy.optimize` is slow to load and most studies do without it, so it is reached through `scipy`,
which loads it on first use.
"""
