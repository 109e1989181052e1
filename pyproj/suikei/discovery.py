"""How a new method, command, template, button or function is found without a shared list."""

import importlib
import pkgutil
from collections.abc import Iterator
from types import ModuleType
from typing import Any


def modules(package: str) -> Iterator[ModuleType]:
    """Imports each module of the package, and of those inside it."""
    for found in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}."):
        yield importlib.import_module(found.name)


def declared(package: str, name: str) -> list[Any]:
    """All that the package's modules list under this name."""
    return [item for module in modules(package) for item in getattr(module, name, ())]
