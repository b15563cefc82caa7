"""include/shacl/parts.h in the terms of ctypes."""

from __future__ import annotations

from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_bool,
    c_char_p,
    c_int,
    c_int64,
    c_size_t,
    c_uint32,
    c_uint64,
    c_void_p,
)

from .._native import Options, WriteOptions, _declare, getters, library


class Part(Structure):
    _fields_ = [("asserted", c_void_p), ("inferred", c_void_p), ("focus", c_void_p)]


class PartOptions(Options):
    _fields_ = [("flags", c_uint64), ("max_results", c_uint64), ("now", c_int64)]


class Unchecked(Structure):
    _fields_ = [("kind", c_char_p), ("message", c_char_p)]


class Summary(Structure):
    _fields_ = [
        ("passed", POINTER(c_uint64)),
        ("unit_count", c_size_t),
        ("unchecked", POINTER(Unchecked)),
        ("unchecked_count", c_size_t),
    ]


class Round(Structure):
    _fields_ = [
        ("kind", c_int),
        ("mode", c_uint32),
        ("number", c_uint64),
        ("units", POINTER(c_uint64)),
        ("unit_count", c_size_t),
    ]


RoundCallback = CFUNCTYPE(c_bool, c_void_p, POINTER(Round), c_void_p)

_ptr, _part, _options = c_void_p, POINTER(Part), POINTER(PartOptions)
_declare(library, c_int, "parts_describe parts_write_documents", _ptr, _ptr, POINTER(WriteOptions), _ptr)
_declare(library, c_int, "part_validate", _ptr, _part, POINTER(Summary), _options, _ptr, _ptr)
_declare(library, c_int, "part_select", _ptr, _part, _options, _ptr, _ptr)
_declare(library, c_int, "part_infer", _ptr, _part, POINTER(Round), _options, _ptr, _ptr)
_declare(library, c_int, "parts_run_rules", _ptr, RoundCallback, _ptr, _options, _ptr)
_declare(getters, None, "growth_add", _ptr, c_char_p, c_char_p, c_uint64)
