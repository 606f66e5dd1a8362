"""Frozen dataclasses to JSON and raw arrays, and back. Reading builds only the declared types."""

import hashlib
import json
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

from ...analysis.recording import Array, Recording, narrowed

Value = TypeVar("Value")


@dataclass(frozen=True)
class Packed:
    text: str
    arrays: tuple[bytes, ...] = ()

    @property
    def unpacked_bytes(self) -> int:
        """About what it takes in memory once read."""
        return 8 * len(self.text) + sum(map(len, self.arrays)) * (2 if '"$double"' in self.text else 1)


@dataclass(frozen=True)
class PackedRecording:
    """Ready to store. Worker processes make these, which leaves the main one only the writing."""

    key: str  # a hash of its content
    name: str
    packed: Packed


class NotUnderstood(ValueError):
    """Sound JSON with a field or value that this version does not know."""


def _plain(part: Any) -> Any:
    if isinstance(part, np.ndarray | np.generic):
        return part.tolist()
    if isinstance(part, BaseModel):
        return part.model_dump()
    if is_dataclass(part):
        return {field.name: getattr(part, field.name) for field in fields(part)}
    raise TypeError(f"A {type(part).__name__} cannot be saved in a project.")


def as_json(value: object) -> str:
    """Text that stands alone: any array becomes a list."""
    return json.dumps(value, default=_plain, separators=(",", ":"))


def pack(value: object, *, narrow: bool = False) -> Packed:
    """With `narrow`, an array that loses nothing by it is stored in single precision, and read back wide."""
    arrays: list[bytes] = []

    def plain(part: Any) -> Any:
        if not isinstance(part, np.ndarray):
            return _plain(part)
        _check_numeric(part.dtype)
        stored = narrowed(part) if narrow else part
        little_endian = stored.astype(stored.dtype.newbyteorder("<"), copy=False)
        arrays.append(little_endian.tobytes())
        place = {"$array": [len(arrays) - 1, little_endian.dtype.str, part.shape]}
        return place if stored is part else place | {"$double": True}

    return Packed(json.dumps(value, default=plain, separators=(",", ":")), tuple(arrays))


def pack_recording(recording: Recording) -> PackedRecording:
    packed = pack(recording, narrow=True)
    hashed = hashlib.sha256(packed.text.encode())
    for data in packed.arrays:
        hashed.update(data)
    return PackedRecording(hashed.hexdigest()[:32], recording.name.encode(errors="replace").decode(), packed)


def _check_numeric(dtype: np.dtype[Any]) -> None:
    if dtype.kind not in "fiub":
        raise TypeError(f"an array of {dtype} does not hold numbers")


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    # A field that was passed over would be lost at the next save, so unknown ones are refused.
    config = ConfigDict(arbitrary_types_allowed=True, extra="forbid")
    # Wrapped in a list, since pydantic takes no configuration for a bare dataclass.
    return TypeAdapter(list[kind], config=config)  # type: ignore[valid-type]


def unpack(packed: Packed, kind: type[Value]) -> Value:
    """Raises ValueError where the data is damaged. Arrays come back read-only."""

    def restored(part: dict[str, Any]) -> dict[str, Any] | Array:
        if "$array" not in part:
            return part
        index, dtype, shape = part["$array"]
        _check_numeric(np.dtype(dtype))
        array = np.frombuffer(packed.arrays[index], dtype).reshape(shape)
        if "$double" in part:
            array = array.astype(np.float64)
            array.flags.writeable = False
        return array

    try:
        values = json.loads(packed.text, object_hook=restored if packed.arrays else None)
        return _adapter(kind).validate_python([values])[0]  # type: ignore[arg-type]
    except ValidationError as error:
        # Without the values themselves, which may be a patient's.
        faults = (f"{'.'.join(map(str, fault['loc'][1:]))}: {fault['msg']}" for fault in error.errors()[:5])
        raise NotUnderstood(f"{kind.__name__} {'; '.join(faults)}") from None
    except (IndexError, TypeError, RecursionError) as error:
        raise ValueError(f"its contents are not as written ({error})") from error
