"""Frictionless contact among elastic bodies that are condensed onto the points that may touch."""
