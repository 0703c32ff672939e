"""Every figure of docs/performance.md, side by side in one run."""

import os
import platform

from benchmarks import kernels, subdaily, workflow
from benchmarks.timing import SHARED

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
workflow.main()
kernels.main()
if SHARED.exists():
    subdaily.speed()
else:
    print("Reading, equations and Görlitz are not timed: ../shared has the records that they need.")
