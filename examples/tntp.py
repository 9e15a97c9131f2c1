"""Reads a road network and its trips in the TNTP format."""

import codecs
import math
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Network(NamedTuple):
    """A link's travel time is ``time * (1 + b * (flow / capacity) ** power)``."""

    tail: NDArray[np.int64]
    head: NDArray[np.int64]
    capacity: Floats
    time: Floats
    b: Floats
    power: Floats
    first_thru: int  # nodes below it start and end trips, but no route passes through them
    trips: dict[tuple[int, int], float]  # by origin and destination


def read(net: Path, trips: Path) -> Network:
    """Raises ValueError, with the file and line, for what cannot be read with certainty."""
    tags, rows = _lines(net)
    links, width = [], 0
    for place, row in rows:
        fields = row.replace(";", " ").split()
        if len(fields) < 7 or ";" in row.rstrip("; \t"):
            raise ValueError(f"{place}: expected one link of at least 7 fields, not {row!r}")
        width = width or len(fields)
        if len(fields) != width:  # an empty cell would shift the columns after it
            raise ValueError(f"{place}: {len(fields)} fields, but the first link has {width}")
        capacity, _, time, b, power = (_number(place, field) for field in fields[2:7])
        if not capacity and time * b:
            raise ValueError(f"{place}: a link that congests needs a capacity above 0")
        links.append((_node(place, fields[0]), _node(place, fields[1]), capacity, time, b, power))
    if not links:
        raise ValueError(f"{net}: found no links")
    if len(links) != (stated := tags.get("NUMBER OF LINKS", len(links))):
        raise ValueError(f"{net}: found {len(links)} links, but <NUMBER OF LINKS> is {stated:g}")
    tail, head, capacities, times, bs, powers = map(np.array, zip(*links, strict=True))
    capacities[capacities == 0] = 1  # it has no effect on these links
    first_thru, table = int(tags.get("FIRST THRU NODE", 1)), _trips(trips, {*tail, *head})
    return Network(tail, head, capacities, times, bs, powers, first_thru, table)


def _trips(path: Path, nodes: set[int]) -> dict[tuple[int, int], float]:
    tags, rows = _lines(path)
    table, origin = {}, None
    for place, row in rows:
        if heading := re.match(r"origin\s*(\S+)", row, re.IGNORECASE):
            origin, row = _node(place, heading[1]), row[heading.end() :]
        for entry in filter(str.strip, row.split(";")):
            if origin is None or entry.count(":") != 1:
                raise ValueError(f"{place}: expected 'Origin 1', then '2 : 100;', not {entry!r}")
            destination, amount = entry.split(":")
            pair = origin, _node(place, destination)
            if pair in table:
                raise ValueError(f"{place}: trips from {origin} to {pair[1]} are given twice")
            table[pair] = _number(place, amount)
            if table[pair] and not nodes.issuperset(pair):
                raise ValueError(f"{place}: no link touches node {min(set(pair) - nodes)}")
    total = sum(table.values())
    if not math.isclose(total, stated := tags.get("TOTAL OD FLOW", total), rel_tol=1e-4):
        raise ValueError(f"{path}: found {total:g} trips, but <TOTAL OD FLOW> is {stated:g}")
    table = {pair: amount for pair, amount in table.items() if amount and pair[0] != pair[1]}
    if not table:
        raise ValueError(f"{path}: found no trips between different nodes")
    return table


def _lines(path: Path) -> tuple[dict[str, float], list[tuple[str, str]]]:
    """The metadata that matter here, and the other lines with their places."""
    data = path.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if wide else "utf-8-sig", "replace")  # comments may be in any code
    tags, rows = {}, []
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        place, line = f"{path}, line {number}", line.partition("~")[0].strip()
        if tag := re.match(r"<(.*?)>(.*)", line):
            name = " ".join(tag[1].upper().split())
            if name in ("FIRST THRU NODE", "NUMBER OF LINKS", "TOTAL OD FLOW"):
                tags[name] = _number(place, tag[2])
        elif line:
            rows.append((place, line))
    return tags, rows


def _number(place: str, word: str) -> float:
    try:
        if 0 <= float(word) < math.inf:
            return float(word)
    except ValueError:
        pass
    raise ValueError(f"{place}: expected a number from 0 up, like 1234.5, not {word.strip()!r}")


def _node(place: str, word: str) -> int:
    if not _number(place, word).is_integer():
        raise ValueError(f"{place}: expected a node's number, not {word.strip()!r}")
    return int(float(word))
