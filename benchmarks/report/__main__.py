"""Measures everything and writes docs/performance.md, or prints chosen sections."""

import argparse
import sys

from benchmarks import paper_figures, paper_table
from benchmarks.meters import threads, timed
from benchmarks.report import comparison, growth, losses, method, start, targets

INTRODUCTION = """\
# Performance

`python -m benchmarks.report` measures every figure on this page and writes the page; do not edit
it. [Benchmarks](benchmarks.md) has the other commands. Fits to data are measured in
[Fitting data](fit.md) and [Replacing pwlf](pwlf.md)."""

PICTURES = """\
The sweeps at N=5, from even spacing:

![The max error and the area error after each sweep](paper_convergence.png)

![The error at the start, after three sweeps and at the end](paper_errors.png)"""

SECTIONS = {
    "method": ("Hardware and method", method.section),
    "targets": ("Speed targets", targets.section),
    "paper": ("The paper's experiment", lambda: f"{paper_table.section()}\n\n{PICTURES}"),
    "growth": ("Growth with N", growth.section),
    "rivals": ("Beside other methods", comparison.section),
    "start": ("Start-up", start.section),
    "losses": ("Where fastsam is slow", losses.section),
}


def _measured(name):
    title, section = SECTIONS[name]
    with threads(1):
        text, spent = timed(section)
    print(f"measured {name} in {spent:.0f} s", file=sys.stderr)
    return f"## {title}\n\n{text}"


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.report", description=__doc__)
    parser.add_argument(
        "--only",
        nargs="+",
        choices=SECTIONS,
        metavar="SECTION",
        help=f"print these sections and write nothing: {', '.join(SECTIONS)}",
    )
    chosen = parser.parse_args().only
    if chosen:
        for name in chosen:
            print(_measured(name), end="\n\n", flush=True)
        return
    text = "\n\n".join(map(_measured, SECTIONS))
    page = paper_figures.DOCS / "performance.md"
    page.write_text(f"{INTRODUCTION}\n\n{text}\n", encoding="utf-8")
    print(page, *paper_figures.draw(page.parent), sep="\n")


if __name__ == "__main__":
    main()
