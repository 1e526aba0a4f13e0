"""Bodies of revolution, solved on their meridian section for each Fourier harmonic."""
