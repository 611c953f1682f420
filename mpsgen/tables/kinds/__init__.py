"""One module for each kind of source. Each yields a `Sheet` of cells as they were typed."""
