"""Stores every decision in Postgres, once."""
