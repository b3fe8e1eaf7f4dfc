"""Dispatch and planning for ride and delivery markets."""
