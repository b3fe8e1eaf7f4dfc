"""Produces a market's events to Kafka, and plays its drivers."""
