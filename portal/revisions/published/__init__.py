"""Published versions, as the public side reads them."""
