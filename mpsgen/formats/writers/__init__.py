"""The writers of fixed MPS, free MPS and CPLEX LP. `mpsgen.formats.writing` is their one caller."""
