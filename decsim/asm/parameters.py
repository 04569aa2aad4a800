"""Which of the assembler's parameters, such as `precision`, a firmware's sources mention."""

import re

from decsim.machine.image import Image

_STRING_OR_COMMENT = re.compile(r'"[^"\n]*"|;.*')


def reads_parameter(image: Image, name: str) -> bool:
    """Whether any source of the image names a parameter, outside its strings and comments."""
    word = re.compile(rf"(?<![\w.]){re.escape(name)}\b", re.IGNORECASE)
    return any(word.search(_STRING_OR_COMMENT.sub("", text)) for text in image.sources.values())
