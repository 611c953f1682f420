"""The MPS parser. Text goes through it a block at a time, and never a line at a time.

`source` cuts the file into blocks, `lines` finds their words, and `layout` reconciles free records
and fixed `cards`. `parser` hands each section's records to `preamble`, `rows`, `columns`, `sides`,
`bounds` or `extensions`, and `assembly` makes the `Model`. All of them report to `notes`.
"""
