"""Fault words in plain words."""

from collections.abc import Mapping


def describe_bits(word: int, meanings: Mapping[int, str], name: str) -> tuple[str, ...]:
    """One line for each set bit, the lowest first. A bit without a meaning keeps its number."""
    return tuple(
        f"{name}{bit}: {meanings.get(bit, 'unknown flag')}"
        for bit in range(word.bit_length())
        if word >> bit & 1
    )
