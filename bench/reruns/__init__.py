"""The papers' experiments. Each is a function from a lab to the panels of one figure."""
