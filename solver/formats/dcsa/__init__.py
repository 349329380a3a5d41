"""DCSA Operational Vessel Schedules 3.0, in and out."""
