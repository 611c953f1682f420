"""Model files: MPS in and out, and CPLEX LP out."""
