"""Decide what each table and paragraph is held to, and say what that leaves unchecked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from egoreport.present.numbers import counted, listing
from egoreport.report.proof.blocks import title
from egoreport.report.proof.naming import changes, numbers_in
from egoreport.report.proof.record import Block, Proof, edition


@dataclass(frozen=True)
class Coverage:
    """The blocks that the pages must print, and which of them have been recomputed."""

    blocks: Sequence[Block]
    recomputed: set[int]
    unchecked: list[str]


def coverage(proof: Proof, fresh: Sequence[Block], *, same_words: bool = False) -> Coverage:
    """Return what to hold the pages to, given the blocks that this release prints for the study.

    Unless the pages have the ``same_words``, another edition's blocks are held to the record of the
    build. They count as recomputed where they have this release's numbers, in the same order.
    """
    if same_words or (proof.edition == edition() and not proof.house):
        return Coverage(fresh, set(range(len(fresh))), list(_unread(proof, fresh)))
    if proof.blocks is None:
        reason = "release 0.1.0 kept no record of them"
        return Coverage([], set(), [f"The tables and the text after page one: {reason}."])
    known = {(block.id, _numbers(block)) for block in fresh}
    rest = {
        at: block
        for at, block in enumerate(proof.blocks)
        if _numbers(block) and (block.id, _numbers(block)) not in known
    }
    unchecked = [*_not_recomputed(list(rest.values()), fresh, proof), *_unread(proof, proof.blocks)]
    return Coverage(proof.blocks, set(range(len(proof.blocks))) - set(rest), unchecked)


def _numbers(block: Block) -> tuple[tuple[str, ...], ...]:
    lines = [" ".join(cells) for cells in block.lines]
    if block.kind == "table" and lines:  # A table's own number is no result.
        lines[0] = lines[0].removeprefix(title(block))
    return tuple(filter(None, (tuple(numbers_in(line)) for line in lines)))


def _not_recomputed(blocks: list[Block], fresh: Sequence[Block], proof: Proof) -> Iterator[str]:
    if not blocks:
        return
    names = [title(block) for block in blocks if block.kind == "table"]
    others = len(blocks) - len(names)
    source = "a house style" if proof.house else "another release"
    yield (
        f"{listing(names[:30] + [counted(others, 'paragraph')] * bool(others))}: compared with the "
        f"record of the build, but not recomputed, because {source} prints other numbers there."
    )
    tables = {block.id: block for block in fresh if block.kind == "table" and block.id}
    for block in blocks[:30]:
        if (twin := tables.get(block.id)) and len(twin.lines) == len(block.lines):
            rows = zip(block.lines[1:], twin.lines[1:], strict=True)
            differing = (
                change
                for ours, theirs in rows
                if ours[:1] == theirs[:1] and len(ours) == len(theirs)
                for cell, other in zip(ours, theirs, strict=True)
                if not any(map(str.isalpha, cell))  # "Section 3" is no result.
                for change in changes([("", other)], cell)
            )
            if change := next(differing, None):
                yield f"{title(block)} has {change.printed}; this release has {change.expected}."


def _unread(proof: Proof, blocks: Sequence[Block]) -> Iterator[str]:
    names = list({title(blocks[at]): 0 for at, _ in proof.unread if 0 <= at < len(blocks)})
    if names:
        yield (
            f"{counted(len(proof.unread), 'line')} of {listing(names[:30])}: the build could not "
            "read the text back from its PDF."
        )
