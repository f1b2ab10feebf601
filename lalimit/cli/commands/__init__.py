"""One module for each command, named for it. Its `command` imports what it needs only when it runs."""
