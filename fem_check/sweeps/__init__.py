"""Sweeps: many variants of one case, stored point by point."""
