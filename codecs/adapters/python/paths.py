"""Paths into a type, and the partial trees that hold only what some paths lead to."""

from library import Library
from readers import plain_form
from source import SourceWriter
from ssz_type import Json, SszType, UnsupportedError


def library_path(library: Library, ty: SszType, request: Json) -> list[str | int]:
    """The keys by which the library names the node that a `path-index` request asks for."""
    path, of_length = request["path"], request.get("length", False)
    entered = ty.along(path if of_length else path[:-1])
    if any(holder.kind in library.without_paths for holder in entered):
        raise UnsupportedError
    return [*ty.keys_of(path), *(["__len__"] if of_length else [])]


def partial_tree(writer: SourceWriter, ty: SszType, paths: list[list[int]]) -> list[str]:
    """Statements that cut `value` down to these paths, and return the result of `partial-tree`."""
    calls = writer.library.calls
    parts = [plain_form(writer, ty.along(path)[-1], writer.place(ty, path)) for path in paths]
    return [
        f"paths = {[library_path(writer.library, ty, {'path': path}) for path in paths]}",
        f"indices = [{calls['path_index']} for path in paths]",
        "on_the_way = {index >> up for index in indices for up in range(index.bit_length() - 1)}",
        "helpers = sorted({index ^ 1 for index in on_the_way} - on_the_way)",
        f"value = {calls['summarize']}",
        f'return b"".join([{", ".join([calls["root"], *parts])}])',
    ]
