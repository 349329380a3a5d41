"""The REST service, its jobs and the makeway command."""
