"""How large a file may be. Each limit is well above any real file."""

MAX_UPLOAD_BYTES = 50 * 2**20
MAX_UNPACKED_BYTES = 400 * 2**20
MAX_CELLS = 10_000_000
