"""Linear elasticity on one mesh: elements, assembly, loads, supports, solvers, fields and stress recovery."""
