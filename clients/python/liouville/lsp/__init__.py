"""The language server, for worksheets and for the integrals in LaTeX and Markdown."""
