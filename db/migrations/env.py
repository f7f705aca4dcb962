from typing import Any, Literal

from alembic import context
from sqlalchemy import TypeDecorator

from db.models import Row


def _render_plain_types(kind: str, item: Any, _context: object) -> str | Literal[False]:
    """Keeps migrations free of the project's own types, which may change after they are written."""
    if kind == "type" and isinstance(item, TypeDecorator):
        return f"sa.{type(item.impl).__name__}()"
    if kind == "type" and hasattr(item, "enums"):
        return f"sa.String({item.length})"
    return False


context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Row.metadata,
    render_as_batch=True,
    render_item=_render_plain_types,
)
with context.begin_transaction():
    context.run_migrations()
