"""What `ridemarket doctor` checks.

A check only looks. It returns what it found, or raises the error that a command would meet.
"""
