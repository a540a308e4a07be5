"""The table from a command's class to its rule."""

from collections.abc import Callable
from typing import Any, TypeVar

from app.domain.commands import BaseCommand
from app.domain.entry import Said
from app.domain.world import World

C = TypeVar("C", bound=BaseCommand)
Rule = Callable[[World, Said[C]], None]

RULES: dict[type[BaseCommand], Rule[Any]] = {}


def rule(kind: type[C]) -> Callable[[Rule[C]], Rule[C]]:
    def register(function: Rule[C]) -> Rule[C]:
        RULES[kind] = function
        return function

    return register
