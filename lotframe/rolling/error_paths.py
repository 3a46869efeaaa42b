import numpy as np
from lotframe.arrays import *
from lotframe.solver.compiling import kernel
class ErrorRecord:
    pass
