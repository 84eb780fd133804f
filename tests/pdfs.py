"""Small PDFs for tests, written from their drawing commands."""

import hashlib
import zlib

_PADDING = bytes.fromhex("28BF4E5E4E758A4164004E56FFFA01082E2E00B6D0683E802F0CA9FE6453697A")
_FONTS = (
    "/Font << /R << /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>"
    " /B << /Subtype /Type1 /BaseFont /Helvetica-Bold >> /I << /Subtype /Type1 /BaseFont /Times-Italic >> >>"
)


def text(words, x=50, y=250, font="R", size=12):
    return f"BT /{font} {size} Tf {x} {y} Td ({words}) Tj ET\n"


def picture(x=0, y=0, width=400, height=300):
    return f"q {width} 0 0 {height} {x} {y} cm /Scan Do Q\n"


def stream(data, keys=""):
    return f"<< {keys} /Length {len(data)} >>\nstream\n{data}\nendstream"


def form(commands, width=400, height=300, keys=""):
    return stream(commands, f"/Subtype /Form /BBox [0 0 {width} {height}] /Resources << {_FONTS} >> {keys}")


def pdf(*pages, image=None, page_keys="", root_keys="", password=None, extra=(), resources="", fonts=""):
    """Pages of 400 by 300 points, which can use the fonts R, B and I and the picture `image`.

    The `extra` objects are numbered from 3.
    """
    key = None
    trailer = "/Root 1 0 R /ID [(id) (id)]"
    if password:
        owner = b"o" * 32
        key = hashlib.md5((password.encode() + _PADDING)[:32] + owner + b"\xfc\xff\xff\xffid").digest()[:5]
        trailer += (
            f" /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <{owner.hex()}> /U <{_rc4(key, _PADDING).hex()}> >>"
        )
    objects = [f"<< /Type /Catalog /Pages 2 0 R {root_keys} >>".encode(), b"", *(body.encode() for body in extra)]

    def packed(keys, data):
        data = zlib.compress(data)
        if key:
            data = _rc4(hashlib.md5(key + (len(objects) + 1).to_bytes(5, "little")).digest()[:10], data)
        objects.append(
            f"<< {keys} /Filter /FlateDecode /Length {len(data)} >>\nstream\n".encode() + data + b"\nendstream"
        )
        return len(objects)

    resources += " " + _FONTS.replace("/Font <<", f"/Font << {fonts}")
    if image:
        keys = (
            f"/Subtype /Image /Width {image.width} /Height {image.height} /ColorSpace /DeviceGray /BitsPerComponent 8"
        )
        resources += f" /XObject << /Scan {packed(keys, image.convert('L').tobytes())} 0 R >>"
    kids = []
    for commands in pages:
        contents = packed("", commands.encode("cp1252"))
        keys = f"/MediaBox [0 0 400 300] /Resources << {resources} >> /Contents {contents} 0 R {page_keys}"
        objects.append(f"<< /Type /Page /Parent 2 0 R {keys} >>".encode())
        kids.append(f"{len(objects)} 0 R")
    objects[1] = f"<< /Type /Pages /Kids [{' '.join(kids)}] /Count {len(kids)} >>".encode()
    data, table = b"%PDF-1.4\n", ""
    for number, body in enumerate(objects, 1):
        table += f"{len(data):010} 00000 n \n"
        data += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    count = len(objects) + 1
    end = f"xref\n0 {count}\n0000000000 65535 f \n{table}trailer\n<< /Size {count} {trailer} >>\n"
    return data + f"{end}startxref\n{len(data)}\n%%EOF\n".encode()


def _rc4(key, data):
    state, j = list(range(256)), 0
    for i in range(256):
        j = (j + state[i] + key[i % len(key)]) % 256
        state[i], state[j] = state[j], state[i]
    output, i, j = bytearray(), 0, 0
    for byte in data:
        i = (i + 1) % 256
        j = (j + state[i]) % 256
        state[i], state[j] = state[j], state[i]
        output.append(byte ^ state[(state[i] + state[j]) % 256])
    return bytes(output)
