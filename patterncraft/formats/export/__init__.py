"""The files that patterncraft writes besides its own CSV, one module a kind."""
