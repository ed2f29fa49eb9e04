"""Changes to places."""

from collections.abc import Mapping
from typing import TypedDict, Unpack

from wayside import _native
from wayside._locations import Location, location
from wayside._wire import Json, Words, dump, listed


class _Details(TypedDict, total=False):
    name: str
    category: str
    aliases: Words
    keywords: Words
    attributes: Mapping[str, str]


class Transaction:
    """Changes that take effect together or not at all. `Database.transaction` makes one.

    A call that fails changes nothing, and the transaction can go on.
    """

    def __init__(self, native: _native.Transaction) -> None:
        self._native = native
        self._has_ended = False

    def insert(self, id: str, location: Location, **details: Unpack[_Details]) -> None:
        """Adds a place whose id is not in use. Details are `name`, `category`, `aliases`, `keywords`, `attributes`."""
        self._step(insert=_place(id, location, details))

    def put(self, id: str, location: Location, **details: Unpack[_Details]) -> None:
        """Adds a place as `insert` does, or replaces the one with its id."""
        self._step(put=_place(id, location, details))

    def delete(self, id: str) -> None:
        """Removes a place."""
        self._step(delete={"id": id})

    def move_place(self, id: str, to: Location) -> None:
        """Moves a place, and keeps all else about it."""
        self._step(move_place={"id": id, "to": location(to)})

    def add_word(self, id: str, word: str) -> None:
        """Gives a place one more keyword, or raises its count of a word that it has."""
        self._step(add_word={"id": id, "word": word})

    def drop_word(self, id: str, word: str) -> None:
        """Takes a word from a place, if it has it."""
        self._step(drop_word={"id": id, "word": word})

    def commit(self) -> Json:
        """Makes every change durable now, instead of at the end of the block. Returns `{"pages_written": N}`."""
        try:
            return {"pages_written": self._native.step(dump("commit"))}
        finally:
            self.roll_back()

    def roll_back(self) -> None:
        """Discards every change that is not committed, and ends the transaction."""
        self._has_ended = True
        self._native.end()

    def _step(self, **step: Json) -> None:
        self._native.step(dump(step))


def _place(id: str, where: Location, details: _Details) -> Json:
    words = {"aliases": listed(details.get("aliases", ())), "keywords": listed(details.get("keywords", ()))}
    return {"name": "", "category": "", "attributes": {}, **details, **words, "id": id, "location": location(where)}
