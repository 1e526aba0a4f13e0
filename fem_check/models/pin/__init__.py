"""FE models of a planet pin, and of the planet that bears on it."""
