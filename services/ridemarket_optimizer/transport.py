"""How the two ends of a connection to the optimizer are set up."""

from ridemarket_optimizer.capacity import MAX_REQUEST_BYTES

# A long solve is silent, so only pings tell it from a peer that has vanished.
_KEEPALIVE = [("grpc.keepalive_time_ms", 30_000), ("grpc.http2.max_pings_without_data", 0)]

SERVER_OPTIONS = [
    *_KEEPALIVE,
    ("grpc.http2.min_ping_interval_without_data_ms", 10_000),
    ("grpc.max_receive_message_length", MAX_REQUEST_BYTES),
    # Or a second optimizer would silently share the port of the first.
    ("grpc.so_reuseport", 0),
]

CLIENT_OPTIONS = [
    *_KEEPALIVE,
    # An answer repeats the tasks that it serves, with their times and earnings.
    ("grpc.max_receive_message_length", 4 * MAX_REQUEST_BYTES),
    ("grpc.enable_http_proxy", 0),
]
