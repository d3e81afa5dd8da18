"""Shares the surplus once: by rank, and evenly within a rank."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from operator import attrgetter

_BY_RANK = attrgetter("rank")


@dataclass(slots=True)
class Claim:
    rank: int
    min_w: float
    """A share below this is of no use."""
    max_w: float
    running: bool
    take: Callable[[float], float]
    """Is given the share, and answers with what it uses or keeps reserved."""


def fair_shares(pool_w: float, ranges: Sequence[tuple[float, float]]) -> list[float]:
    """Serve minimums in the given order, then raise the lowest shares until the pool is spent."""
    shares = [0.0] * len(ranges)
    served = []
    left_w = pool_w
    for index, (low, _) in enumerate(ranges):
        if low <= left_w:
            left_w -= low
            shares[index] = low
            served.append(index)
    levels = sorted({bound for index in served for bound in ranges[index]})
    for level, next_level in pairwise(levels):
        rising = [i for i in served if ranges[i][0] <= level < ranges[i][1]]
        if not rising:
            continue
        rise = min(next_level - level, left_w / len(rising))
        for index in rising:
            shares[index] += rise
        left_w -= rise * len(rising)
    return shares


def allocate(pool_w: float, claims: list[Claim]) -> float:
    """Hand out `pool_w` and return what is left.

    What a claim answers counts, not what it draws so far. So power stays reserved for a device
    that is still ramping, and one that a timer keeps running takes from the ranks below it.
    """
    claims.sort(key=_BY_RANK)
    for _, same_rank in groupby(claims, _BY_RANK):
        group = list(same_rank)
        if len(group) == 1:
            pool_w -= group[0].take(min(max(pool_w, 0.0), group[0].max_w))
            continue
        group.sort(key=lambda claim: not claim.running)
        shares = fair_shares(pool_w, [(claim.min_w, claim.max_w) for claim in group])
        # What is too little for anyone still tells a running claim how much it lacks.
        rest_w = max(pool_w - sum(shares), 0.0)
        for claim, share_w in zip(group, shares, strict=True):
            offer_w = min(share_w + rest_w, claim.max_w)
            used_w = claim.take(offer_w)
            rest_w = max(rest_w + share_w - used_w, 0.0)
            pool_w -= used_w
    return pool_w
