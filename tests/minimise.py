"""Direct minimisation over polygons in the plane of θ and ln r. It knows no closed form."""

import numpy as np
from scipy.optimize import minimize


def least_integral(theta, r_start, r_end, power, length=None):
    """The radii at `theta` that minimise ∫ r^(power − 1) ds, with ∫ ds/r = `length` if given."""
    first, last = np.log([r_start, r_end])

    def pieces(inner):
        u = np.concatenate([[first], inner, [last]])
        return np.exp(power * (u[1:] + u[:-1]) / 2), np.hypot(np.diff(theta), np.diff(u))

    fixed = [{"type": "eq", "fun": lambda inner: pieces(inner)[1].sum() - length}] if length else []
    share = np.linspace(0, 1, len(theta))[1:-1]
    start = first + (last - first) * share - 0.1 * np.sin(np.pi * share)
    options = {"ftol": 1e-14, "maxiter": 1000}
    found = minimize(
        lambda u: np.dot(*pieces(u)), start, method="SLSQP", constraints=fixed, options=options
    )
    return np.exp(np.concatenate([[first], found.x, [last]]))
