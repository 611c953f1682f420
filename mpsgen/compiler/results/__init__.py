"""A compiled model and a solution of it to the tables that its reports ask for."""
