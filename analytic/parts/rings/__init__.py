"""The loads on a ring gear or a planet rim, and what holds a ring gear."""
