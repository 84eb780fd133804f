"""Clears vanishing weights from an ONNX model.

The detector has layers of weights so small that their products are subnormal floats, which x86 processors handle
dozens of times more slowly: they took 60% of its time. onnxruntime's own switch for this changes the arithmetic of the
whole calling thread, so the weights are set to zero instead.
"""

from collections.abc import Iterator

import numpy as np

VANISHING = 1e-20
# Field numbers in ONNX's protobuf schema.
GRAPH, INITIALIZER, DATA_TYPE, RAW_DATA = 7, 5, 2, 9
FLOAT = 1


def without_vanishing_weights(model: bytes) -> bytes:
    data = memoryview(bytearray(model))
    for graph in _parts(data, GRAPH):
        for tensor in _parts(graph, INITIALIZER):
            if (DATA_TYPE, FLOAT) in _fields(tensor):
                for raw in _parts(tensor, RAW_DATA):
                    weights = np.frombuffer(raw, "<f4")
                    weights[np.abs(weights) < VANISHING] = 0
    return data.tobytes()


def _parts(message: memoryview, wanted: int) -> list[memoryview]:
    return [value for number, value in _fields(message) if number == wanted and isinstance(value, memoryview)]


def _fields(message: memoryview) -> Iterator[tuple[int, int | memoryview]]:
    at = 0
    while at < len(message):
        key, at = _varint(message, at)
        number, wire = divmod(key, 8)
        size, at = _varint(message, at) if wire in (0, 2) else (8 if wire == 1 else 4, at)
        yield number, message[at : at + size] if wire else size
        at += size if wire else 0


def _varint(message: memoryview, at: int) -> tuple[int, int]:
    value = shift = 0
    while True:
        value |= (message[at] & 0x7F) << shift
        at, shift = at + 1, shift + 7
        if message[at - 1] < 0x80:
            return value, at
