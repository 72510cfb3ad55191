"""Small .dbf and .dbc files, written from the formats' descriptions."""

import struct

FIELDS = [
    ("ID_MN_RESI", "C", 6),
    ("DT_NOTIFIC", "D", 8),
    ("CS_RACA", "C", 2),
    ("IDADE", "N", 4),
    ("BAIRRO", "C", 20),
]
RECORDS = [
    ("350950", "20190131", "01", "34", "SÃO JOSÉ"),
    ("350950", "20200229", "04", "7", "CONCEIÇÃO"),
    ("355030", "", "", "61", ""),
]
END = "1" + "0" * 7 + "1" * 8
REPEAT = "1" + "0" * 7 + "01111111" + "11" + "0" * 6  # the last byte, 518 times more


def dbf(fields=FIELDS, records=RECORDS, *, encoding="cp1252", deleted=(), mark=0, count=None):
    size = 1 + sum(width for _name, _kind, width in fields)
    count = len(records) if count is None else count
    content = struct.pack("<4BIHH17xB2x", 3, 124, 1, 1, count, 33 + 32 * len(fields), size, mark)
    for name, kind, width in fields:
        content += struct.pack("<11sc4xB15x", name.encode(encoding), kind.encode(), width)
    content += b"\r"
    for k, record in enumerate(records):
        content += b"*" if k in deleted else b" "
        for cell, (_name, kind, width) in zip(record, fields, strict=True):
            raw = cell if isinstance(cell, bytes) else cell.encode(encoding)[:width]
            content += raw.rjust(width) if kind == "N" else raw.ljust(width)
    return content + b"\x1a"


def dbc(table, repeats=0):
    """Each byte is stored as it is, after a zero bit, which is the compression's simplest case."""
    start = int.from_bytes(table[8:10], "little")
    bits = "".join("0" + f"{byte:08b}"[::-1] for byte in table[start:]) + REPEAT * repeats + END
    return table[:start] + bytes(4) + b"\0\6" + int(bits[::-1], 2).to_bytes(len(bits) // 8 + 1, "little")
