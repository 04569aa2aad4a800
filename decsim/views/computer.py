"""A computer's configuration in one line, and the size and symbols of its ROM."""

from decsim.asm.parameters import reads_parameter
from decsim.computer import Computer
from decsim.machine.image import Image
from decsim.text.expressions import UNIT_NAMES


def design(computer: Computer) -> str:
    """The firmware, its precision if it has any, the digits and the angle unit, for a heading."""
    machine = computer.description
    return (
        f"{computer.firmware} firmware, "
        + f"{computer.precision} precision, " * reads_parameter(computer.image, "precision")
        + f"{machine.digits} + {machine.guard} digits"
        + f", {UNIT_NAMES.get(computer.angle, 'dynamic angles')}" * (computer.angle != "rad")
    )


def rom_size(image: Image) -> str:
    """The two ROMs, in words and bits."""
    roms = {
        "control ROM:": (len(image.words), image.word_bits),
        "constant ROM:": (len(image.constants), image.constant_bits),
    }
    return "\n".join(
        f"{name:13} {words:5} {'word ' if words == 1 else 'words'} of {width:3} bits = "
        f"{words * width:7} bits"
        for name, (words, width) in roms.items()
    )


def rom_figures(image: Image) -> dict[str, int]:
    return {
        "words": len(image.words),
        "word_bits": image.word_bits,
        "constants": len(image.constants),
        "constant_bits": image.constant_bits,
        "bits": len(image.words) * image.word_bits + len(image.constants) * image.constant_bits,
    }


def rom_json(image: Image) -> dict[str, object]:
    return {
        **rom_figures(image),
        "entries": {
            name: {"address": entry.address, "arity": entry.arity, "results": len(entry.results)}
            for name, entry in image.entries.items()
        },
        "labels": dict(image.labels),
        "state": {name: {"first": w.first, "size": w.size} for name, w in image.state.items()},
    }
