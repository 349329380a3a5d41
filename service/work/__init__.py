"""What the routes ask for that takes processor time. Each function can run in a child process."""
