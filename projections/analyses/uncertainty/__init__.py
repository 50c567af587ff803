"""The probabilistic projection: fit, trajectories of the TFR, chunks, quantiles."""
