"""The `ridemarket` command."""
