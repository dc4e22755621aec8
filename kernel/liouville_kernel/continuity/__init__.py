"""The last stage of an indefinite integral: its jumps are removed, or the reply warns of them."""
