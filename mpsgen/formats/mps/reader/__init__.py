"""The MPS parser. Text goes through it a block at a time, and never a line at a time.

`blocks` cuts the file up, `lines` finds the words, and `layout` reconciles free records and fixed
`cards`. `parser` hands each section's records to the module of that name, and `to_model` makes the
`Model`. All of them report to `notes`.
"""
