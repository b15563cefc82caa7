"""The Python module, on the library of this build. Import it before anything is printed."""

import os
import shlex
import sys

from .command import ROOT
from .compiler import BUILD, SANITIZERS, run

if "address" in SANITIZERS and "libasan" not in os.environ.get("LD_PRELOAD", ""):
    # Python can load such a library only if the sanitizer came first. It leaks by design when it ends.
    runtime = run(*shlex.split(os.environ.get("CC", "cc")), "-print-file-name=libasan.so").strip()
    os.environ["LD_PRELOAD"] = f"{runtime} libstdc++.so.6"
    os.environ["ASAN_OPTIONS"] = os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0"
    os.execv(sys.executable, sys.orig_argv)

os.environ["LIBSHACL_LIBRARY"] = str(BUILD / "lib/libshacl.so")
sys.path.insert(0, str(ROOT / "bindings/python"))

import libshacl  # noqa: E402

__all__ = ["libshacl"]
