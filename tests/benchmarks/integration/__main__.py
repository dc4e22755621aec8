"""Coverage and speed of integration beside other systems, and growth with the size of the problem.

    python -m tests.benchmarks.integration [FAMILY or FILE...]
    python -m tests.benchmarks.integration growth [CASE...]
    python -m tests.benchmarks.integration start
    python -m tests.benchmarks.integration equations [FAMILY or FILE...]
    python -m tests.benchmarks.integration definite [FAMILY or FILE...]
    python -m tests.benchmarks.integration lessons [FAMILY or FILE...]

A comparison exits with 1 if the kernel gave a wrong answer.
"""

import argparse
import json
import math
import sys
from pathlib import Path

from tests.benchmarks.integration import comparison, definite, equations, growth, lessons, plot, problems, report, start
from tests.benchmarks.integration.peers import PEERS, FriCAS
from tests.benchmarks.integration.systems import Kernel

PROGRAM = "python -m tests.benchmarks.integration"


def seconds(text):
    if not 0 < float(text) < math.inf:
        raise ValueError
    return float(text)


def _output(text):
    """Refused now, and not after the run."""
    if Path(text).is_dir() or not Path(text).parent.is_dir():
        raise argparse.ArgumentTypeError(f"cannot write {text}")
    return Path(text)


def _parser(program, description, timeout):
    parser = argparse.ArgumentParser(program, description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--timeout", type=seconds, default=timeout, help=f"seconds a problem (default: {timeout})")
    parser.add_argument("--json", type=_output, metavar="FILE", help="write every measurement")
    return parser


def _heading(options):
    heading = {"hardware": report.hardware(), "seed": options.seed, "timeout": options.timeout}
    print("{hardware}\nseed {seed}, time limit {timeout:g} s".format(**heading))
    return heading


def _families(parser, options, kind=problems, of_line=None):
    families = {}
    for source in options.sources or kind.FAMILIES:
        if source in kind.FAMILIES:
            if options.sample < 1:
                parser.error("a generated family needs a --sample of at least 1")
            families[source] = kind.generate(source, options.sample, options.seed)
            continue
        name = Path(source).name.removesuffix(".gz").removesuffix(".jsonl")
        try:
            families[source if name in families else name] = problems.load(
                Path(source), options.sample, options.seed, of_line
            )
        except (OSError, EOFError, ValueError) as error:
            parser.error(f"{source} is neither a family nor a file of problems: {error}")
    return families


def _compare(arguments):
    parser = _parser(PROGRAM, __doc__, timeout=2)
    about = f"any of {', '.join(problems.FAMILIES)} (default: all),\nor a JSON Lines file, which may be gzipped"
    parser.add_argument("sources", nargs="*", metavar="FAMILY or FILE", help=about)
    parser.add_argument("--sample", type=int, default=20, help="problems of each (default: 20; 0: a whole file)")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=[*PEERS], help="(default: all that are installed)")
    parser.add_argument("--plot", type=_output, metavar="FILE.svg", help="draw problems solved against time")
    parser.add_argument("--fricas", metavar="PROGRAM", help="run this FriCAS in place of the one on the path")
    parser.add_argument("--cpu", action="store_true", help="compare processor times, on a busy machine")
    options = parser.parse_args(arguments)
    families, results = _families(parser, options), {}
    heading = _heading(options)
    peers = {**PEERS, "fricas": FriCAS.at(options.fricas)} if options.fricas else PEERS
    with comparison.running([peers[name] for name in dict.fromkeys(options.peers)], options.timeout) as systems:
        versions = {system.name: system.version for system in systems}
        print(", ".join(map(" ".join, versions.items())), flush=True)
        for name, members in families.items():
            results[name] = comparison.compare(systems, members, by_processor_time=options.cpu)
            print(f"\n{report.table(name, results[name])}", flush=True)
    everything = [record for records in results.values() for record in records]
    if len(results) > 1:
        print(f"\n{report.table('all', everything)}")
    print(f"\n{report.LEGEND}")
    if options.json:
        details = {name: {"summary": report.summarise(rows), "problems": rows} for name, rows in results.items()}
        document = {**heading, "versions": versions, "summary": report.summarise(everything), "families": details}
        options.json.write_text(json.dumps(document, indent=1))
    if options.plot:
        options.plot.write_text(plot.svg(results, versions, options.timeout), encoding="utf-8")
    wrong = [record for record in everything if record["results"][Kernel.name]["outcome"] in ("wrong", "partly")]
    for record in wrong:
        print(f"{Kernel.name} is wrong on {record['integrand']}")
    return int(bool(wrong))


def _equations(arguments):
    parser = _parser(f"{PROGRAM} equations", equations.__doc__, timeout=5)
    about = f"any of {', '.join(equations.FAMILIES)} (default: all),\nor a JSON Lines file"
    parser.add_argument("sources", nargs="*", metavar="FAMILY or FILE", help=about)
    parser.add_argument("--sample", type=int, default=20, help="problems of each (default: 20; 0: a whole file)")
    parser.add_argument("--peers", nargs="*", choices=equations.PEERS, default=[*equations.PEERS])
    options = parser.parse_args(arguments)
    families, results = _families(parser, options, equations, equations.of_line), {}
    heading, megabytes = _heading(options), {}
    peers = [equations.PEERS[name] for name in dict.fromkeys(options.peers)]
    with comparison.running(peers, options.timeout, equations.Kernel) as systems:
        print(", ".join(f"{system.name} {system.version}" for system in systems), flush=True)
        for name, members in families.items():
            results[name] = comparison.compare(systems, members, equations.judge, megabytes)
            print(f"\n{report.table(name, results[name])}", flush=True)
    everything = [record for records in results.values() for record in records]
    if len(results) > 1:
        print(f"\n{report.table('all', everything)}")
    peak = megabytes[Kernel.name]
    print(f"\npeak memory of {Kernel.name}'s worker: {peak:.0f} MB\n\n{report.EQUATIONS_LEGEND}")
    if options.json:
        document = {**heading, "summary": report.summarise(everything), "megabytes": peak, "families": results}
        options.json.write_text(json.dumps(document, indent=1))
    wrong = [record for record in everything if record["results"][Kernel.name]["outcome"] == "wrong"]
    for record in wrong:
        print(f"{Kernel.name} is wrong on the coefficients {record['integrand']}")
    return int(bool(wrong))


def _definite(arguments):
    parser = _parser(f"{PROGRAM} definite", definite.__doc__, timeout=5)
    about = f"any of {', '.join(definite.FAMILIES)} (default: both),\nor a JSON Lines file"
    parser.add_argument("sources", nargs="*", metavar="FAMILY or FILE", help=about)
    parser.add_argument("--sample", type=int, default=20, help="problems of each (default: 20; 0: a whole file)")
    parser.add_argument("--peers", nargs="*", choices=definite.PEERS, default=[*definite.PEERS])
    parser.add_argument("--cpu", action="store_true", help="compare processor times, on a busy machine")
    options = parser.parse_args(arguments)
    families, results, megabytes = _families(parser, options, definite, definite.of_line), {}, {}
    heading = _heading(options)
    peers = [definite.PEERS[name] for name in dict.fromkeys(options.peers)]
    with comparison.running(peers, options.timeout, definite.Kernel) as systems:
        print(", ".join(f"{system.name} {system.version}" for system in systems), flush=True)
        for name, members in families.items():
            results[name] = comparison.compare(systems, members, definite.judge, megabytes, options.cpu)
            print(f"\n{report.table(name, results[name])}", flush=True)
    everything = [record for records in results.values() for record in records]
    if len(results) > 1:
        print(f"\n{report.table('all', everything)}")
    peaks = ", ".join(f"{name} {peak:.0f} MB" for name, peak in megabytes.items())
    print(f"\npeak memory of the process that computes: {peaks}\n\n{report.DEFINITE_LEGEND}")
    if options.json:
        document = {**heading, "summary": report.summarise(everything), "megabytes": megabytes, "families": results}
        options.json.write_text(json.dumps(document, indent=1))
    wrong = [record for record in everything if record["results"][Kernel.name]["outcome"] == "wrong"]
    for record in wrong:
        print(f"{Kernel.name} is wrong on {record['integrand']}")
    return int(bool(wrong))


def _lessons(arguments):
    parser = _parser(f"{PROGRAM} lessons", lessons.__doc__, timeout=5)
    parser.add_argument(
        "sources", nargs="*", metavar="FAMILY or FILE", help="exercises (default), or a JSON Lines file"
    )
    parser.add_argument("--sample", type=int, default=50, help="problems of each (default: 50; 0: a whole file)")
    options = parser.parse_args(arguments)
    families, results, heading = _families(parser, options, lessons), {}, _heading(options)
    with comparison.running([lessons.SymPy], options.timeout, lessons.Kernel) as systems:
        print(", ".join(f"{system.name} {system.version}" for system in systems), flush=True)
        for name, members in families.items():
            results[name] = comparison.compare(systems, members, lessons.judge)
            print(f"\n{report.table(name, results[name])}", *[each.summary(members) for each in systems], sep="\n")
    print(f"\n{lessons.LEGEND}")
    if options.json:
        options.json.write_text(json.dumps({**heading, "families": results}, indent=1))
    outcomes = [record["results"][Kernel.name]["outcome"] for records in results.values() for record in records]
    return int("wrong" in outcomes or "partly" in outcomes)


def _grow(arguments):
    parser = _parser(f"{PROGRAM} growth", growth.__doc__, timeout=10)
    parser.add_argument("cases", nargs="*", metavar="CASE", help="\n".join([*growth.CASES, "(default: all)"]))
    options = parser.parse_args(arguments)
    if unknown := set(options.cases) - set(growth.CASES):
        parser.error(f"no case named {min(unknown)}")
    heading, records = _heading(options), []
    print(f"\n{growth.HEADING}")
    for name in options.cases or growth.CASES:
        for record in growth.grow(name, options.seed, options.timeout):
            records.append(record)
            print(growth.line(record), flush=True)
    if options.json:
        options.json.write_text(json.dumps({**heading, "growth": records}, indent=1))
    return 0


def _start(arguments):
    parser = argparse.ArgumentParser(f"{PROGRAM} start", description=start.__doc__)
    parser.add_argument("--rounds", type=int, default=30, help="(default: 30)")
    parser.add_argument("--json", type=_output, metavar="FILE", help="write the figures")
    options = parser.parse_args(arguments)
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    hardware, records = report.hardware(), start.measure(options.rounds)
    print(hardware, "", start.HEADING, *map(start.line, records), "", start.LEGEND, sep="\n")
    if options.json:
        options.json.write_text(json.dumps({"hardware": hardware, "start": records}, indent=1))
    return 0


def main(arguments):
    commands = {"growth": _grow, "start": _start, "equations": _equations, "definite": _definite, "lessons": _lessons}
    command = commands.get(arguments[0] if arguments else None)
    return command(arguments[1:]) if command else _compare(arguments)


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    sys.exit(main(sys.argv[1:]))
