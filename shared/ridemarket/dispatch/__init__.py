"""Online dispatch: a pure function from a market's events to its decisions."""
