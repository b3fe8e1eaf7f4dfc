"""Generated from `protos/ridemarket/v1` by `make protos`."""
