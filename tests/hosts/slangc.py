"""Compiles one entry point with Slang, to standard output. It takes the arguments of `slangc`.

The slangpy package holds the compiler as a library, and no command. Its Python interface
wants a device and gives no SPIR-V, so this calls the library's C interface.
"""

import ctypes
import importlib.metadata
import sys


def main() -> int:
    """Compiles, prints the diagnostics, and returns the exit status."""
    files = importlib.metadata.files("slangpy") or []
    library = next(file for file in files if file.name.startswith("libslang-compiler"))
    slang = ctypes.CDLL(str(library.locate()))
    slang.spCreateSession.restype = ctypes.c_void_p
    slang.spCreateCompileRequest.restype = ctypes.c_void_p
    slang.spGetDiagnosticOutput.restype = ctypes.c_char_p
    slang.spGetEntryPointCode.restype = ctypes.c_void_p

    session = ctypes.c_void_p(slang.spCreateSession(None))
    request = ctypes.c_void_p(slang.spCreateCompileRequest(session))
    # Without an output it keeps no code for the entry point.
    words = [word.encode() for word in [*sys.argv[1:], "-o", "-"]]
    arguments = (ctypes.c_char_p * len(words))(*words)
    failed = (
        slang.spProcessCommandLineArguments(request, arguments, len(words)) < 0
        or slang.spCompile(request) < 0
    )
    sys.stderr.write(slang.spGetDiagnosticOutput(request).decode())
    if failed:
        return 1
    size = ctypes.c_size_t()
    code = slang.spGetEntryPointCode(request, 0, ctypes.byref(size))
    sys.stdout.buffer.write(ctypes.string_at(code, size.value))
    return 0


if __name__ == "__main__":
    sys.exit(main())
