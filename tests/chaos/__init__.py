"""The whole system under seeded faults. `make chaos` runs it long, and `make test` short."""
