"""What installed headers declare, as libclang reads them."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from clang.cindex import AccessSpecifier, Cursor, CursorKind, Diagnostic, Index, TranslationUnit

CLASSES = {CursorKind.CLASS_DECL, CursorKind.STRUCT_DECL, CursorKind.UNION_DECL}
TYPES = CLASSES | {CursorKind.CLASS_TEMPLATE, CursorKind.ENUM_DECL}


def read(folder: Path, headers: list[str]) -> dict[str, list[Cursor]]:
    """For each header, what it offers to its users and their subclasses, members included."""
    unit = Index.create().parse(
        "all.cc", ["-std=c++20", "-w", f"-I{folder}"],
        [("all.cc", "".join(f'#include "{header}"\n' for header in headers))],
        TranslationUnit.PARSE_SKIP_FUNCTION_BODIES)
    errors = [str(one) for one in unit.diagnostics if one.severity >= Diagnostic.Error]
    assert not errors, "\n".join(errors)
    offered: dict[str, list[Cursor]] = {header: [] for header in headers}
    for cursor in unit.cursor.get_children():
        header = str(cursor.location.file).removeprefix(f"{folder}/")
        if header in offered:
            offered[header] += _offered([cursor])
    return offered


def qualified(cursor: Cursor) -> str:
    if cursor.kind == CursorKind.TRANSLATION_UNIT:
        return ""
    return f"{qualified(cursor.semantic_parent)}::{cursor.spelling}"


def _offered(cursors: Iterable[Cursor]) -> Iterator[Cursor]:
    for cursor in cursors:
        if cursor.kind == CursorKind.NAMESPACE:
            yield from _offered(cursor.get_children())
        elif cursor.kind == CursorKind.FRIEND_DECL:
            yield from (one for one in cursor.get_children()
                        if one.kind == CursorKind.FUNCTION_DECL)
        elif _gives_a_name(cursor) and cursor.access_specifier != AccessSpecifier.PRIVATE:
            yield cursor
            if cursor.kind in TYPES and cursor.access_specifier != AccessSpecifier.PROTECTED:
                yield from _offered(cursor.get_children())


def _gives_a_name(cursor: Cursor) -> bool:
    """Announcing a type does not, nor defining a member outside its class."""
    if cursor.kind in TYPES and not cursor.is_definition():
        return False
    return ((cursor.kind.is_declaration() or cursor.kind == CursorKind.CONCEPT_DECL)
            and not cursor.kind.name.endswith("_PARAMETER")
            and cursor.spelling[:1].isidentifier()
            and cursor.semantic_parent == cursor.lexical_parent)
