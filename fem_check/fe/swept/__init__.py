"""Cyclic bodies whose section is swept along the axis, solved in a reduced basis of section shapes."""
