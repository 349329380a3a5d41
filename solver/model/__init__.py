"""Typed records for snapshots, requests and plans, and their validation."""
