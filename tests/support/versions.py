"""Skips what an older library cannot do, or cannot make the input for."""

import pytest

from gishull.files.libraries import is_at_least


def needs(library, least):
    return pytest.mark.skipif(not is_at_least(library, least), reason=f"needs {library} {least}")
