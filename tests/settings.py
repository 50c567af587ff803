import os
import tempfile

os.environ.setdefault("COHORTE_HOME", tempfile.mkdtemp(prefix="cohorte-tests-"))

from portal.settings import *  # noqa: F403
