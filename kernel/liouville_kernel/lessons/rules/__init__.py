"""The methods of a calculus course. Each proposes steps for a problem, and `table` gives their order."""
