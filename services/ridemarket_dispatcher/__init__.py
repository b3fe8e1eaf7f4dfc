"""Runs the dispatch engine on Kafka, as a Faust agent."""
