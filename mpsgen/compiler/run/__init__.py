"""The state of one run of the compiler, which no other run shares."""
