"""A TrueType font whose one glyph draws nothing. In a PDF it stands for every character of every script."""

import struct

EM, ADVANCE = 1000, 500
ASCENT, DESCENT = 780, 220
NAME = "ScanwardBlank"


def blank_font() -> bytes:
    box = (0, -DESCENT, ADVANCE, ASCENT)
    # Two outlines of one point each give the glyph its extent, so that viewers can mark it, and enclose no ink.
    glyph = struct.pack(">h4h2HH2B2h2h2x", 2, *box, 0, 1, 0, 1, 1, 0, ADVANCE, -DESCENT, EM)
    name = NAME.encode("utf-16-be")
    tables = {
        b"cmap": struct.pack(">HH HHI 7H 5H", 0, 1, 3, 1, 12, 4, 24, 0, 2, 2, 0, 0, 0xFFFF, 0, 0xFFFF, 1, 0),
        b"glyf": glyph,
        b"head": struct.pack(">4I2H2q4h2H3h", 0x10000, 0x10000, 0, 0x5F0F3CF5, 3, EM, 0, 0, *box, 0, 3, 2, 0, 0),
        b"hhea": struct.pack(">I3hH11hH", 0x10000, ASCENT, -DESCENT, 0, ADVANCE, 0, 0, ADVANCE, 1, *[0] * 7, 2),
        b"hmtx": struct.pack(">HhHh", ADVANCE, 0, ADVANCE, 0),
        b"loca": struct.pack(">3H", 0, 0, len(glyph) // 2),
        b"maxp": struct.pack(">I14H", 0x10000, 2, 2, 2, 0, 0, 1, *[0] * 8),
        b"name": struct.pack(">3H6H", 0, 1, 18, 3, 1, 0x409, 6, len(name), 0) + name,
        b"post": struct.pack(">2I2h5I", 0x30000, 0, 0, 0, 1, 0, 0, 0, 0),
    }
    directory, body = struct.pack(">I4H", 0x10000, len(tables), 128, 3, len(tables) * 16 - 128), b""
    for tag, table in tables.items():
        padded = table + bytes(-len(table) % 4)
        checksum = sum(struct.unpack(f">{len(padded) // 4}I", padded)) % 2**32
        directory += struct.pack(">4s3I", tag, checksum, 12 + 16 * len(tables) + len(body), len(table))
        body += padded
    return directory + body
