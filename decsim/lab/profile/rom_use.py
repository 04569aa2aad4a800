"""The control ROM's words: what a function needs, and what sharing the block saves."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from decsim.lab.profile.cycle_counts import CycleCounts
from decsim.machine.flow import reachable
from decsim.machine.image import Image
from decsim.machine.isa import TRUE, Unit
from decsim.machine.microword import Instruction

_RETURN = {Unit.SEQUENCER: Instruction("return", {"when": TRUE})}


class RomUse(NamedTuple):
    words: int  # that the function can reach
    own: int  # of those, the words that no other function can
    executed: int
    firmware: int  # words in the whole ROM
    block: int  # words of the block, with the routines that nothing else uses
    block_users: int  # functions that can reach it
    saved: int  # words that a copy of the block for each of them would add


def rom_use(counts: CycleCounts) -> RomUse:
    users, block = _sharing(counts.image)
    reached = reachable(counts.image.program, [counts.entry])
    return RomUse(
        words=len(reached),
        own=sum(users[address] == 1 for address in reached),
        executed=len(counts.by_address()),
        firmware=len(counts.image.words),
        block=len(block),
        block_users=sum(bool(block & each) for each in _reaches(counts.image)),
        saved=sum(users[address] - 1 for address in block),
    )


@lru_cache(maxsize=8)
def _reaches(image: Image) -> list[set[int]]:
    return [reachable(image.program, [entry.address]) for entry in image.entries.values()]


def _sharing(image: Image) -> tuple[Counter[int], set[int]]:
    """How many functions can reach each word, and the block's words."""
    users = Counter(address for reached in _reaches(image) for address in reached)
    declared = {address for address in users if image.origins[address].routine in image.roles.block}
    without = [_RETURN if at in declared else word for at, word in enumerate(image.program)]
    outside = reachable(without, [entry.address for entry in image.entries.values()])
    return users, declared | (users.keys() - outside)
