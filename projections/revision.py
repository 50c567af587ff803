"""A revision: settings plus input tables."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from projections.inputs import Inputs
from projections.settings import Settings


@dataclass(frozen=True)
class Revision:
    settings: Settings
    frames: Mapping[str, pd.DataFrame]
    """Tidy frames by kind of input, as `Inputs` describes them."""

    @property
    def inputs(self) -> Inputs:
        return Inputs(self.frames, country=self.settings.country)
