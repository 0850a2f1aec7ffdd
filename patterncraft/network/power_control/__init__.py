"""Power control: the closed forms and the max-min solvers."""
