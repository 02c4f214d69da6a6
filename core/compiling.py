"""Compiling kernels once and keeping the machine code, also where the installation is read-only."""

import getpass
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime.nrt import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-add only. Reordered sums vectorise into gathers, which are slower, and NaN must stay NaN.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}


def _private_temporary_folder() -> Path | None:
    """A folder that only this user can write: the cache holds code that will be run."""
    try:
        folder = (
            Path(tempfile.gettempdir()) / f"valvekit-kernels-{os.getuid() if os.name == 'posix' else getpass.getuser()}"
        )
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    return folder if os.name != "posix" or (status.st_uid == os.getuid() and not status.st_mode & 0o077) else None


class _Cache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Numba's own method first loads the whole compiler, which takes 0.3 s. Machine code needs only the runtime."""
        try:
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except Exception:  # damaged, or it names a class of an earlier version: compile afresh
            self.flush()
            return None


def kernel(function: Function) -> Function:
    """Compile with Numba, releasing the GIL.

    Numba caches beside the source or else in the user's cache folder. If it can write to neither, a private
    temporary folder serves.
    """
    compiled: Any = numba.njit(**_OPTIONS)(function)
    try:
        compiled._cache = _Cache(function)
    except RuntimeError:
        if folder := _private_temporary_folder():
            cast(Any, numba).config.CACHE_DIR = str(folder)
            compiled._cache = _Cache(function)
    return compiled


def inlined(function: Function) -> Function:
    """A piece of a kernel. It is written into its callers, since a call that passes arrays costs more than it does."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))
