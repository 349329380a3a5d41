"""Looser input to normal form."""
