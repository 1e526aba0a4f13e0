"""The planet carrier, its posts and its pins."""
