"""The FE model of each part. A model takes nothing from the formulas that it checks."""
