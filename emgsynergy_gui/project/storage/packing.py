"""Frozen dataclasses to JSON and raw arrays, and back. Reading builds only the declared types."""

import json
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

from ...analysis.recording import Array

Value = TypeVar("Value")


@dataclass(frozen=True)
class Packed:
    text: str
    arrays: tuple[bytes, ...] = ()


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


def pack(value: object) -> Packed:
    arrays: list[bytes] = []

    def plain(part: Any) -> Any:
        if not isinstance(part, np.ndarray):
            return _plain(part)
        _check_numeric(part.dtype)
        little_endian = part.astype(part.dtype.newbyteorder("<"), copy=False)
        arrays.append(little_endian.tobytes())
        return {"$array": [len(arrays) - 1, little_endian.dtype.str, part.shape]}

    return Packed(json.dumps(value, default=plain, separators=(",", ":")), tuple(arrays))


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
        return np.frombuffer(packed.arrays[index], dtype).reshape(shape)

    try:
        values = json.loads(packed.text, object_hook=restored if packed.arrays else None)
        return _adapter(kind).validate_python([values])[0]  # type: ignore[arg-type]
    except ValidationError as error:
        # Without the values themselves, which may be a patient's.
        faults = (f"{'.'.join(map(str, fault['loc'][1:]))}: {fault['msg']}" for fault in error.errors()[:5])
        raise NotUnderstood(f"{kind.__name__} {'; '.join(faults)}") from None
    except (IndexError, TypeError, RecursionError) as error:
        raise ValueError(f"its contents are not as written ({error})") from error
