"""Adding an animation to a binary glTF file: a header, a JSON chunk and a chunk of numbers."""

import json
import struct
from typing import Any

import numpy as np

from ...blocks.meshes import Array

# By glTF's name for a node's property, its value on each frame.
Tracks = dict[str, Array]

_FLOAT = 5126


def add_animation(glb: bytes, tracks: dict[str, Tracks], frame_seconds: float, title: str) -> bytes:
    """Add one animation from time 0 to the named nodes of a .glb. Its last frame lasts too."""
    (length,) = struct.unpack_from("<I", glb, 12)
    document, numbers = json.loads(glb[20 : 20 + length]), bytearray(glb[28 + length :])

    def accessor(values: Array, kind: str, **bounds: list[float]) -> int:
        data = values.astype("<f4").tobytes()
        view = {"buffer": 0, "byteOffset": len(numbers), "byteLength": len(data)}
        document["bufferViews"].append(view)
        numbers.extend(data)
        place = {"bufferView": len(document["bufferViews"]) - 1, "count": len(values)}
        document["accessors"].append({**place, "componentType": _FLOAT, "type": kind, **bounds})
        return len(document["accessors"]) - 1

    samplers: list[dict[str, Any]] = []
    channels = []
    for index, node in enumerate(document["nodes"]):
        for path, values in tracks.get(node["name"], {}).items():
            if not values.size:
                continue
            node[path] = values[0].tolist()
            if path != "weights" and (values == values[0]).all():
                continue
            values = np.concatenate([values, values[-1:]])
            times = (np.arange(len(values)) * frame_seconds).astype(np.float32)
            channels.append({"sampler": len(samplers), "target": {"node": index, "path": path}})
            clock = accessor(times, "SCALAR", min=[0.0], max=[float(times[-1])])
            if path == "weights":
                keys = accessor(values.ravel(), "SCALAR")
            else:
                keys = accessor(values, f"VEC{values.shape[1]}")
            samplers.append({"input": clock, "output": keys, "interpolation": "LINEAR"})
    if channels:
        document["animations"] = [{"name": title, "channels": channels, "samplers": samplers}]
    document["scenes"][document.get("scene", 0)]["name"] = title
    document["buffers"][0]["byteLength"] = len(numbers)

    text = json.dumps(document, separators=(",", ":")).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text
    chunks += struct.pack("<I4s", len(numbers), b"BIN\0") + numbers
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
