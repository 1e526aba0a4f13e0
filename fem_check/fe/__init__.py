"""Linear elasticity on scikit-fem's elements. Private: it knows nothing about gears."""
