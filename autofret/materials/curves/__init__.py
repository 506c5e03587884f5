"""Forward curves: true stress intensity against logarithmic strain intensity. `CURVES` registers them by type."""

from autofret.materials.curves.asme import Asme
from autofret.materials.curves.base import Curve
from autofret.materials.curves.bilinear import Bilinear
from autofret.materials.curves.chaboche import Chaboche
from autofret.materials.curves.handbook import Handbook
from autofret.materials.curves.power import Power
from autofret.materials.curves.table import Table
from autofret.materials.curves.tanh import Tanh

CURVES: dict[str, type[Curve]] = {
    "bilinear": Bilinear,
    "power": Power,
    "handbook": Handbook,
    "asme": Asme,
    "tanh": Tanh,
    "table": Table,
    "chaboche": Chaboche,
}

__all__ = ["CURVES", "Curve"]
