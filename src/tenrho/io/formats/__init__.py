"""A module for each format, which imports no other. The registry lists what each can do."""
