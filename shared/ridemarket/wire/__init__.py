"""The wire contract: generated protobuf code, and its conversion to the library types."""
