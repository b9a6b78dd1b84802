"""The corpus of real inputs on which the solver is judged. `make corpus` runs it."""
