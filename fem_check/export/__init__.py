"""Input decks for CalculiX and Abaqus, by which another solver can check a result."""
