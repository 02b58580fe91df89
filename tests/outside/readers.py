"""Prints a VCD or CSV file as JSON, the way that Python's readers see it."""

import csv
import json
import sys

import vcd.reader
import vcdvcd


def level(bits):
    """A word as a signed numeral; `x` and `z` as they are."""
    if bits[0] in "xz":
        return bits[0]
    return str(int(bits, 2) - (1 << 64 if len(bits) == 64 and bits[0] == "1" else 0))


def read_dump(path):
    # pyvcd is strict about syntax, and vcdvcd gives the values.
    with open(path, "rb") as file:
        times = [token.data for token in vcd.reader.tokenize(file) if token.kind is vcd.reader.TokenKind.CHANGE_TIME]
    dump = vcdvcd.VCDVCD(path)
    signals = {name: [f"{time}:{level(bits)}" for time, bits in dump[name].tv] for name in dump.signals}
    return {"times": times, "signals": signals}


def read_table(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, strict=True))


if __name__ == "__main__":
    json.dump((read_dump if sys.argv[1].endswith(".vcd") else read_table)(sys.argv[1]), sys.stdout)
