"""Exact algebra: signs on a region, rewriting, elimination, and proofs that a residual is zero."""
