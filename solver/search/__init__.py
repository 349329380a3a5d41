"""The hybrid evolutionary search and its kernels."""
