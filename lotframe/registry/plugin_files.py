"""Runs a single Python file as a module, here or on a worker that does not have the file."""

import hashlib
import sys
import threading
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

_running = threading.RLock()


class PluginFile(NamedTuple):
    path: Path
    source: bytes

    @property
    def module_name(self) -> str:
        """It follows from the content, so two registries never see each other's version of a file."""
        return "lotframe_file_" + hashlib.sha256(bytes(self.path) + self.source).hexdigest()[:16]

    def module(self) -> ModuleType:
        """The file runs once in a process. Like a script, it can import the modules beside it."""
        name = self.module_name
        with _running:
            if name not in sys.modules:
                module = sys.modules[name] = ModuleType(name)
                module.__file__ = str(self.path)
                if str(self.path.parent) not in sys.path:
                    sys.path.append(str(self.path.parent))
                try:
                    exec(compile(self.source, self.path, "exec"), module.__dict__)
                except BaseException:
                    del sys.modules[name]
                    raise
                LOADED[name] = self
            return sys.modules[name]


LOADED: dict[str, PluginFile] = {}
"""The files that this process has run, by the name of their module."""
