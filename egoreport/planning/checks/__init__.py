"""Whether simulated trials bear the formulas out."""
