"""Telling a client that its plan has ended."""
