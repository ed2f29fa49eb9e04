"""Which worker keeps which shard."""

from collections.abc import Iterable


def place(fragments: int, workers: Iterable[str], before: dict[str, list[int]]) -> dict[str, list[int]]:
    """Each worker's fragments: even shares, with as few as possible moved from where they were."""
    homes = {worker: list(before.get(worker, ())) for worker in sorted(workers)}
    homeless = set(range(fragments)).difference(*homes.values())
    for fragment in sorted(homeless):
        min(homes.values(), key=len).append(fragment)
    while len(most := max(homes.values(), key=len)) - len(fewest := min(homes.values(), key=len)) > 1:
        fewest.append(most.pop())
    return {worker: held for worker, held in homes.items() if held}
