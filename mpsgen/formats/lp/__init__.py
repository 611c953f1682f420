"""CPLEX LP files. `writer` writes them; `reader` reads them as arrays, a passage at a time.

`sections` finds the keywords, `tokens` the words, and `spelling` cuts up words such as `2x+y`.
`constraints` and `terms` read the algebra into `rows`; `declarations` and `columns` what follows.
"""
