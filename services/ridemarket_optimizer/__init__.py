"""Plans and bounds markets on demand, over gRPC."""
