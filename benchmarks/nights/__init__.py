"""Simulated nights: a seeded true world, people who report on it, and a judge of the record."""
