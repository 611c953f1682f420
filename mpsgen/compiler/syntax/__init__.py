"""The one syntax tree, which every front end builds."""
