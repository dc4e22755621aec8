"""Adapting the C that mypyc writes to `prelude.h`. A change that finds no place is an error: mypyc has changed."""

import re

# Classes of which a request makes hundreds, and whether the cycle collector tracks them. None may have a subclass.
_RECYCLED = {"flat___Poly": False, "rationals___Rational": False, "ring___Element": True}

_CHANGES = [
    # A fault of mypyc: it turns an i64 constant into an `int` by a shift in 32 bits, which spoils those from 2**30 on.
    (r"= (-?\d+) << 1;", r"= \1LL * 2;"),
    # An index is seldom negative, and a word seldom has the value that also stands for an error.
    (r"= (\(uint64_t\)\w+ < \(uint64_t\)\w+);", r"= likely(\1);"),
    (r"= (\w+ == -113(?:\.0)?);", r"= unlikely(\1);"),
    (r"(\w+ = )VecI64Api\.alloc\((cpy_r_length), \2\);", r"\1new_vector(\2);"),
    # A module's own statements run once.
    (r"^(char CPyDef_\w+___top_level__\(void\) \{)", r"__attribute__((cold)) \1"),
]
for _name, _tracked in _RECYCLED.items():
    _CHANGES += [
        (
            rf"(___{_name}Object \*\))type->tp_alloc\(type, 0\)",
            rf"\1new_object(&spare_{_name}, type, sizeof *self, {_tracked:d})",
        ),
        (
            rf"(CPyDef_{_name}_clear\(\(PyObject \*\)self\);\s+)(Py_TYPE\(self\)->tp_free)",
            rf"\1if (!keep_spare(&spare_{_name}, self)) \2",
        ),
    ]

PREAMBLE = '#include "prelude.h"\n' + "".join(f"static Spares spare_{name};\n" for name in _RECYCLED)


def tuned(texts: list[str]) -> list[str]:
    """For the files of all the modules."""
    for pattern, replacement in _CHANGES:
        results = [re.subn(pattern, replacement, text, flags=re.MULTILINE) for text in texts]
        if not any(count for _, count in results):
            raise ValueError(f"mypyc no longer writes {pattern}")
        texts = [text for text, _ in results]
    return texts
