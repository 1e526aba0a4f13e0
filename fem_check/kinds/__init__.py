"""One study a case kind: which quantities, against which formulas. None imports another."""
