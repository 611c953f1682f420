"""Fixed and free MPS: the reader, the writer, and where solvers differ."""
