"""Offline planning: plans made with the whole day known, and bounds on any plan."""
