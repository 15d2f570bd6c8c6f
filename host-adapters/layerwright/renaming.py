"""The package's only way to rename."""

from __future__ import annotations

import errno
import os
import time
from pathlib import Path

#: In seconds, and 3 in all. Not tuned on Windows. `engine/jobs/rename.ts` has the same.
_PAUSES = [0.01, 0.02, 0.04, 0.08, 0.1] + [0.25] * 11
#: What Windows says while another program, such as a virus scanner, has either file open. So may a network share.
_IN_USE = (errno.EPERM, errno.EACCES, errno.EBUSY)


def rename_patiently(source: Path, target: Path) -> None:
    """Replaces `target`. It waits a while for a file that is in use, and then raises the system's error."""
    for seconds in [*_PAUSES, None]:
        try:
            # Before Python 3.11, Path.replace is bound to the function as it was at import, where no test can reach.
            os.replace(source, target)  # noqa: PTH105
            return
        except OSError as error:
            if seconds is None or not (isinstance(error, PermissionError) or error.errno in _IN_USE):
                raise
            time.sleep(seconds)
