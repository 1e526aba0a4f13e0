"""Cyclically symmetric bodies, solved exactly from the matrix of one sector."""
