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
# Protobuf's wire types, and the bit that says that a varint goes on.
VARINT, SIZED, FIXED_SIZES, GOES_ON = 0, 2, {1: 8, 5: 4}, 0x80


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
        if wire == VARINT:
            value, at = _varint(message, at)
            yield number, value
            continue
        size, at = _varint(message, at) if wire == SIZED else (FIXED_SIZES[wire], at)
        yield number, message[at : at + size]
        at += size


def _varint(message: memoryview, at: int) -> tuple[int, int]:
    value = shift = 0
    while True:
        value |= (message[at] & 0x7F) << shift
        at, shift = at + 1, shift + 7
        if message[at - 1] < GOES_ON:
            return value, at
