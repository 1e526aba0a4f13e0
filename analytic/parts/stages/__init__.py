"""Whole planetary stages: the gear train, its phasing, and the parts round it."""
