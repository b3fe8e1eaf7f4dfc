"""The `lookahead` policy, which values where and when each driver will be free."""
