"""Recognises a compiled library that Windows cannot load, so that every program gives the same advice."""

CAUSE = "the Microsoft Visual C++ runtime is probably missing or too old"
REMEDY = "winget install Microsoft.VCRedist.2015+.x64 (or run Microsoft's Visual C++ Redistributable for x64)"

# Python writes these itself, so they are in English on every Windows.
_IMPORT_FAILED, _CTYPES_FAILED = "DLL load failed", "Could not find module"
# ERROR_MOD_NOT_FOUND, ERROR_PROC_NOT_FOUND and ERROR_DLL_INIT_FAILED.
_WINDOWS_CODES = (126, 127, 1114)


def load_problem(error: BaseException) -> str:
    """The cause and the remedy if the error comes from such a library, or else ""."""
    cause: BaseException | None = error
    seen = []
    while cause is not None and cause not in seen:  # Libraries wrap the error in advice of their own.
        if _is_load_failure(cause):
            return f"Windows cannot load a library that Scanward needs: {CAUSE}. Install it with: {REMEDY}"
        seen.append(cause)
        cause = cause.__cause__ or cause.__context__
    return ""


def _is_load_failure(error: BaseException) -> bool:
    if isinstance(error, ImportError):
        return _IMPORT_FAILED in str(error)
    if isinstance(error, OSError):
        return getattr(error, "winerror", None) in _WINDOWS_CODES or str(error).startswith(_CTYPES_FAILED)
    return False
