"""What `--help` shows beneath the options."""

EXAMPLES = {
    "integrate": (
        'liouville integrate "x*exp(x^2)"',
        'liouville integrate "1/(1 + x^2)" --lower 0 --upper oo',
        'liouville integrate "exp(-a*t)" --var t --lower 0 --upper oo --assume "a>0"',
        r"liouville integrate '\int \frac{dx}{x^2 + 4}'",
    ),
    "explain": ('liouville explain "x*sin(x)"', 'liouville explain "x*exp(-x^2)" --lower 0 --upper oo'),
    "laplace": ('liouville laplace "t*sin(t)"', 'liouville laplace "besselj(0, a*t)" --at p --assume "a>0"'),
    "fourier": ('liouville fourier "1/(1 + x^2)"',),
    "mellin": ('liouville mellin "1/(exp(x) - 1)"',),
    "differentiate": ('liouville differentiate "x*sin(x)"', 'liouville differentiate "a*t^2" --var t --output latex'),
    "verify": ('liouville verify "x*cos(x)" "x*sin(x) + cos(x)"', 'liouville verify "1/x" "log(abs(x)) + C"'),
    "recheck": ("liouville recheck proof.json", "liouville recheck results.jsonl --json"),
    "solve": (
        "liouville solve \"y'' + 2y' + 5y = sin x\"",
        "liouville solve \"x^2 y'' + x y' + (x^2 - n^2) y = 0\"",
        'liouville solve "diff(u, t, 2) + k*u" --assume "k<0"',
    ),
    "plot": (
        'liouville plot "1/(x^2 - 1)" -o poles.png',
        'liouville plot "exp(-a*x)*sin(x)" --lower 0 --upper oo --set a=1/4 -o area.svg',
        'liouville plot "tan(x)" --range -pi pi -o tan.pdf',
    ),
    "batch": ("liouville batch problems.txt", "liouville batch problems.txt --results results.jsonl --resume"),
    "check": ("liouville check paper.tex", "liouville check --preamble macros.sty --json notes/"),
    "run": ("liouville run sheet.liou", "liouville run sheet.liou --json"),
    "repl": ("liouville repl", "liouville repl --context notes"),
    "lsp": ("liouville lsp --stdio",),
    "mcp": ("liouville mcp", "liouville mcp --max-timeout 20"),
    "serve": ("liouville serve --workers 4", "liouville serve --bind tcp://127.0.0.1:7070"),
    "start": ("liouville start",),
    "status": ("liouville status", "liouville status --json"),
    "stop": ("liouville stop",),
    "backup": ("liouville backup contexts.bak",),
    "restore": ("liouville restore contexts.bak",),
}


def epilog(*commands: str) -> str:
    """All the examples of one command, or the first of each of several."""
    lines = EXAMPLES[commands[0]] if len(commands) == 1 else [EXAMPLES[command][0] for command in commands]
    return "\n  ".join(["examples:", *lines])
