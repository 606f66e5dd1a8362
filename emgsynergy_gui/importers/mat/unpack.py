"""A program that copies a MAT file's numbers and text into a NumPy archive, under names like "trial.emg".

SciPy and HDF5 can crash or hang on a damaged file, so this runs in a process of its own. It imports nothing
from the package, which keeps it quick to start.
"""

import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

TOO_LARGE = 3  # exit status
DOT = "\u2024"  # stands for a full stop within a column's name, since full stops separate the levels
UNIT = "#unit"  # after a column's name: its unit
UNREAD = "#unread"  # after the name of a variable that is of a kind that cannot be read
# Bytes 124 to 128 of the file, in either byte order. The text before them varies with the writer.
VERSION_5, VERSION_73 = (b"\x00\x01IM", b"\x01\x00MI"), (b"\x00\x02IM", b"\x02\x00MI")
_MOST_LEVELS = 12
_MOST_ITEMS = 20_000
_UNREADABLE = object()


def _is_text(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "UT" and value.size <= 1


def _is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, np.ndarray) and not value.size)


def _texts(values: Any) -> np.ndarray:
    """A missing string is blank."""
    return np.array([text if isinstance(text, str) else "" for text in values], dtype=str)


def _flatten(name: str, value: Any, level: int = 0) -> Iterator[tuple[str, np.ndarray]]:
    kind = type(value).__name__
    if level > _MOST_LEVELS or _is_blank(value) or kind in ("MatlabFunction", "MatlabCanonicalEmpty"):
        return
    if isinstance(value, Mapping):
        for field, inner in value.items():
            field = str(field).strip().replace(".", DOT)
            yield from _flatten(f"{name}.{field}" if name else field, inner, level + 1)
    elif isinstance(value, list):
        if any(map(_is_text, value)) and all(_is_text(inner) or _is_blank(inner) for inner in value):
            yield name, _texts(None if _is_blank(inner) else inner.ravel()[0] for inner in value)
        else:
            for number, inner in enumerate(value, start=1):
                yield from _flatten(f"{name}({number})" if len(value) > 1 else name, inner, level + 1)
    elif kind == "DataFrame":
        yield from _flatten(name, _columns(value), level)
    elif kind == "Categorical":
        yield name, _texts(np.asarray(value).ravel("F"))
    elif not isinstance(value, np.ndarray) or kind.startswith("MatlabOpaque") or value.dtype.kind == "c":
        yield name + UNREAD, np.array([""])
    elif value.dtype.names:
        entries = [{field: entry[field] for field in value.dtype.names} for entry in value.ravel("F")]
        yield from _flatten(name, entries, level)
    elif value.dtype.kind == "O":
        yield from _flatten(name, _headed(value) or _headed(value.T) or list(value.ravel("F")), level)
    elif value.dtype.kind == "T":
        yield name, _texts(value.ravel("F"))
    elif value.dtype.kind in "mM":
        since = value.ravel()[0] if value.dtype.kind == "M" else np.timedelta64(0, "s")
        yield name, (value - since) / np.timedelta64(1, "s")
    elif value.dtype.kind in "fiubU":
        yield name, np.asarray(value, np.uint8 if value.dtype.kind == "b" else None)


def _columns(table: Any) -> dict[str, Any]:
    """A table or timetable as a structure with a field for each column."""
    fields = {"Time": table.index.to_numpy()} if table.index.dtype.kind in "mM" else {}
    for title, column in table.items():
        values = column.to_numpy()
        is_text = values.dtype.kind == "O" and any(isinstance(cell, str) for cell in values)
        fields[title] = _texts(values) if is_text else values
    units = table.attrs.get("VariableUnits") or table.attrs.get("varUnits") or []
    if len(units) == table.shape[1]:
        fields |= {title + UNIT: np.array([unit]) for title, unit in zip(table, units, strict=True) if unit}
    return fields


def _headed(cells: np.ndarray) -> dict[str, np.ndarray]:
    """The columns of a cell array with names in its first row, and below each a vector or single numbers."""
    if cells.ndim != 2 or min(cells.shape) < 2 or not all(_is_text(c) and c.size for c in cells[0]):
        return {}
    titles, below = [str(cell.ravel()[0]) for cell in cells[0]], cells[1:]
    if len(set(titles)) < len(titles) or not all(
        isinstance(cell, np.ndarray) and cell.dtype.kind in "fiu" and (cell.size == 1 or len(below) == 1)
        for cell in below.ravel()
    ):
        return {}
    return {title: np.concatenate(list(column)) for title, column in zip(titles, below.T, strict=True)}


def _from_hdf5(node: Any, most_values: int, level: int = 0) -> Any:
    """A version 7.3 variable as dicts, lists and arrays in MATLAB's own orientation."""
    import h5py

    if level > _MOST_LEVELS:
        return None
    if isinstance(node, h5py.Group):
        # Links and external storage would reach into other files.
        names = [name for name in node if isinstance(node.get(name, getlink=True), h5py.HardLink)]
        fields = {name: _from_hdf5(node[name], most_values, level + 1) for name in names if name[0] != "#"}
        # An array of structures is stored field by field, as references without a class of their own.
        if level and fields and all(_is_field_of_array(node[name]) for name in fields):
            return [dict(zip(fields, entry, strict=True)) for entry in zip(*fields.values(), strict=True)]
        return _UNREADABLE if "MATLAB_sparse" in node.attrs else fields
    if "MATLAB_empty" in node.attrs:
        return None
    if node.external or node.is_virtual or "MATLAB_object_decode" in node.attrs:
        return _UNREADABLE
    if node.size > most_values:
        raise MemoryError
    values = np.asarray(node[()])
    if h5py.check_ref_dtype(node.dtype):
        inner = [_from_hdf5(node.file[reference], most_values, level + 1) for reference in values.ravel()]
        if _is_field_of_array(node):
            return inner
        return np.fromiter(inner, object, len(inner)).reshape(values.shape).T
    if node.attrs.get("MATLAB_class") in (b"char", "char"):
        return np.array(["".join(map(chr, row)) for row in np.atleast_2d(values.T)])
    return _UNREADABLE if values.dtype.names else values.T


def _is_field_of_array(node: Any) -> bool:
    return getattr(node, "dtype", None) == np.dtype(object) and "MATLAB_class" not in node.attrs


def _is_self_contained(group: Any, most_values: int, level: int = 0) -> bool:
    """Whether mat-io, which follows every link and loads every array, may be given the file."""
    import h5py

    for name in group:
        if level > _MOST_LEVELS or not isinstance(group.get(name, getlink=True), h5py.HardLink):
            return False
        node = group[name]
        if isinstance(node, h5py.Group):
            if not _is_self_contained(node, most_values, level + 1):
                return False
        elif node.external or node.is_virtual or node.size > most_values:
            return False
    return True


def _with_objects(path: str) -> dict[str, Any] | None:
    """Tables, timetables and strings need mat-io. If it fails, the other variables can still be read."""
    with warnings.catch_warnings(action="ignore"), suppress(Exception):
        from matio import load_from_mat

        return _own(load_from_mat(path, add_table_attrs=True))
    return None


def _own(variables: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def _load(path: str, most_values: int) -> Any:
    with open(path, "rb") as file:  # noqa: PTH123
        header = file.read(128)
        if header.startswith(b"MATLAB 7.3") or header[124:] in VERSION_73:
            import h5py

            with h5py.File(file, "r") as root:
                has_objects = "#subsystem#" in root and _is_self_contained(root, most_values)
                return (has_objects and _with_objects(path)) or _from_hdf5(root, most_values)
        # These bytes give the place of the objects' data.
        if header[124:] in VERSION_5 and header[116:124].strip(b" \0") and (found := _with_objects(path)):
            return found
        from scipy.io import loadmat

        file.seek(0)
        return _own(loadmat(file))


def main(source: str, target: str, most_values: str) -> int:
    try:
        items = list(zip(range(_MOST_ITEMS + 1), _flatten("", _load(source, int(most_values))), strict=False))
    except MemoryError:
        return TOO_LARGE
    except Exception as error:
        print(f"{type(error).__name__}: {error}", file=sys.stderr)
        return 1
    if len(items) > _MOST_ITEMS or sum(array.size for _, (_, array) in items) > int(most_values):
        return TOO_LARGE
    np.savez(target, np.array([name for _, (name, _) in items]), *(array for _, (_, array) in items))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
