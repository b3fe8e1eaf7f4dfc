"""Plays a stored market as the riders and drivers would have lived it."""
