"""What the kinds that have cut gears share: their case tables and their FE models."""
