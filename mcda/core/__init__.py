"""The mathematics, on arrays alone: moments, scatter, MCDA's objective and solvers, splits and neighbours."""
