"""Serves plotly.js from the `plotly` package, and nothing else of what lies beside it."""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from django.contrib.staticfiles.finders import BaseFinder
from django.core.files.storage import FileSystemStorage

NAME = "plotly.min.js"


class PlotlyFinder(BaseFinder):
    def __init__(self) -> None:
        # Found without importing it, which takes long.
        spec = find_spec("plotly")
        assert spec
        assert spec.origin
        self.storage = FileSystemStorage(Path(spec.origin).with_name("package_data"))

    def find(self, path: str, find_all: bool = False, **options: Any) -> Any:
        if path != NAME:
            return []
        return [self.storage.path(NAME)] if find_all else self.storage.path(NAME)

    def list(self, ignore_patterns: Any) -> Iterator[tuple[str, FileSystemStorage]]:
        yield NAME, self.storage
