- id: liouville-check
  name: Proofread integrals
  description: Fails if a LaTeX file, a Markdown file or a worksheet states a false equality about an integral.
  entry: liouville check
  language: python
  files: (?i)\.(tex|ltx|md|markdown|qmd|rmd|liou)$
  require_serial: true
