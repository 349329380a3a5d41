"""The rules and prices of docs/model.md in plain Python. The kernels are held equal to this."""
