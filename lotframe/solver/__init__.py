"""The exact solver and the compiler behind it, for plugins to build on."""

from lotframe.solver.compiling import kernel, subkernel
from lotframe.solver.lots import first_lots
from lotframe.solver.recursion import TIE
from lotframe.solver.ruled import first_ruled_lots

__all__ = ["TIE", "first_lots", "first_ruled_lots", "kernel", "subkernel"]
