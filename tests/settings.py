"""The product's settings, in a home of their own and deaf to the developer's environment."""

import atexit
import os
import shutil
import tempfile

from portal.environment import VARIABLES

for variable in VARIABLES:
    if variable.name != "DATABASE_URL":
        os.environ.pop(variable.name, None)
_home = os.environ["COHORTE_HOME"] = tempfile.mkdtemp(prefix="cohorte-tests-")
atexit.register(shutil.rmtree, _home, ignore_errors=True)

from portal.settings import *  # noqa: E402, F403
from portal.settings import DATABASES  # noqa: E402

COHORTE_SINGLE_USER = False
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
DATABASES["default"]["CONN_MAX_AGE"] = 0
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, as in use: a database in memory has no WAL and locks differently.
    DATABASES["default"]["TEST"] = {"NAME": f"{_home}/test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
