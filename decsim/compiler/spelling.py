"""How a compiled file spells its lines."""

OPERATION_COLUMN, COMMENT_COLUMN = 32, 48


def line(*operations: str, comment: str = "", label: str = "", name_width: int = 7) -> str:
    """One word, macro or directive, in the firmware's columns. A label has under 8 characters."""
    name, _, operands = operations[0].partition(" ")
    text = f"{label:8}{name:{name_width}} {operands}".rstrip()
    for operation in operations[1:]:
        text = f"{text:{max(OPERATION_COLUMN, len(text) // 8 * 8 + 8)}}| {operation}"
    return f"{text:{COMMENT_COLUMN - 1}} ; {comment}" if comment else text
