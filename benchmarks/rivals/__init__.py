"""The programs that the benchmarks measure ridemarket against."""
