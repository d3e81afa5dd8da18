"""Each device's and asset's name in topics. Like an entity's id, it stays once it is given."""

import itertools
from collections.abc import Collection

from homeassistant.util import slugify

from ....storage import EntryStore

_LONGEST = 60


class Names:
    def __init__(self, store: EntryStore) -> None:
        self._store = store
        self._topics: dict[str, str] = {}

    async def async_load(self, existing_ids: Collection[str]) -> None:
        """The name of what has been removed is free again, for its replacement."""
        stored = await self._store.async_load(lambda data: dict(data["topics"])) or {}
        self._topics = {key: str(topic) for key, topic in stored.items() if key in existing_ids}

    def topic(self, family: str, owner_id: str, title: str) -> str:
        """Such as `device/electrolyser_2`."""
        if owner_id not in self._topics:
            plain = f"{family}/{slugify(title)[:_LONGEST] or family}"
            choices = itertools.chain([plain], (f"{plain}_{n}" for n in itertools.count(2)))
            self._topics[owner_id] = next(c for c in choices if c not in self._topics.values())
            self._store.async_save_within(1.0, lambda: {"topics": dict(self._topics)})
        return self._topics[owner_id]

    def forget(self, owner_id: str) -> None:
        self._topics.pop(owner_id, None)

    async def async_flush(self) -> None:
        await self._store.async_flush()
