"""Reads Grasshopper's archives, with none of the engine's code. A chunk becomes a dict, and a repeated name a list."""

import io
import struct
import uuid
import xml.etree.ElementTree as ElementTree
import zlib

SIZES = {5: 4, 6: 8, 8: 8, 30: 8, 31: 8, 35: 16, 36: 4, 80: 12}


def put(tree, name, index, value):
    if index < 0:
        assert name not in tree
        tree[name] = value
    else:
        assert len(tree.setdefault(name, [])) == index
        tree[name].append(value)


def read_binary(content):
    stream = io.BytesIO(zlib.decompress(content, -15))

    def number():
        return struct.unpack("<i", stream.read(4))[0]

    def text():
        length = shift = 0
        while (byte := stream.read(1)[0]) > 127:
            length, shift = length | (byte & 127) << shift, shift + 7
        return stream.read(length | byte << shift).decode()

    readers = {
        1: lambda: stream.read(1) != b"\0",
        3: number,
        9: lambda: str(uuid.UUID(bytes_le=stream.read(16))),
        10: text,
    }

    def chunk():
        name, index, items, chunks, tree = text(), number(), number(), number(), {}
        for _ in range(items):
            key, at, code = text(), number(), number()
            put(tree, key, at, readers[code]() if code in readers else stream.read(SIZES.get(code) or number()))
        for _ in range(chunks):
            put(tree, *chunk())
        return name, index, tree

    name, _, tree = chunk()
    assert name == "UserObject" and stream.read() == b""
    return tree


def read_xml(content):
    readers = {"gh_bool": "true".__eq__, "gh_int32": int, "gh_double": float}

    def chunk(element):
        tree = {}
        for group in element:
            assert int(group.get("count")) == len(group)
            for child in group:
                value = (
                    chunk(child) if child.tag == "chunk" else readers.get(child.get("type_name"), str)(child.text or "")
                )
                put(tree, child.get("name"), int(child.get("index", -1)), value)
        return tree

    return chunk(ElementTree.fromstring(content))
