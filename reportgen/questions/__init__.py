"""The questions that follow a first solution. Each is a short loop over one `Inquiry`."""
