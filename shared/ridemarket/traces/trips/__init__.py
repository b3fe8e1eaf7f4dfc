"""Reads a trace, in anyone's layout, into clean trips and an account of the rows left out."""
