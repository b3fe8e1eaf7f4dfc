"""Runs Kafka, Postgres and the services on this machine, without Docker."""
