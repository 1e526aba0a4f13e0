"""The geometry of involute gears, of their cutters, and of two gears in mesh."""
