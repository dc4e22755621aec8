"""Replies as a notebook shows them: `rows` says what is shown, and `markup` writes it as Markdown or LaTeX."""
