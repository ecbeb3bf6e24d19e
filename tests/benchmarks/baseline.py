"""The paper's procedure for one Bayesian estimate, in vectorised NumPy."""

import numpy as np
from scipy import special


def papers_neutral_bayes(n, k, u, rho, theta, runs=16, paths=1000, steps=2500):
    n, k, random = np.array(n), np.array(k), np.random.default_rng(36)
    lags = np.abs(np.subtract.outer(*[np.arange(len(n))] * 2))
    root, pds = np.linalg.cholesky(theta**lags), u * np.arange(1, steps + 1) / steps
    estimates = []
    for _ in range(runs):
        shifts = np.sqrt(rho) * random.standard_normal((paths, len(n))) @ root.T
        logs = []
        for thresholds in np.array_split(special.ndtri(pds), steps // 10):
            given = special.ndtr((thresholds[:, None, None] - shifts) / np.sqrt(1 - rho))
            logs.append(special.logsumexp(np.log(given) @ k + np.log1p(-given) @ (n - k), axis=1))
        estimates.append(special.softmax(np.concatenate(logs)) @ pds)
    return np.mean(estimates)
