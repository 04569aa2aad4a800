"""Lines of microassembly, laid out in the firmware's columns."""

OPERATION_COLUMN, COMMENT_COLUMN = 32, 48


def line(*operations: str, comment: str = "", label: str = "") -> str:
    """One word, macro or directive. A label must be shorter than 8 characters."""
    name, _, operands = operations[0].partition(" ")
    text = f"{label:8}{name:7} {operands}".rstrip()
    for operation in operations[1:]:
        text = f"{text:{max(OPERATION_COLUMN, len(text) // 8 * 8 + 8)}}| {operation}"
    return f"{text:{COMMENT_COLUMN - 1}} ; {comment}" if comment else text
