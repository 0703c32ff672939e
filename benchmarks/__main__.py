"""Every speed figure of docs/performance.md, side by side in one run."""

import os
import platform
import runpy

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for name in ("workflow", "kernels", "subdaily"):
    print(f"\n{name}", flush=True)
    runpy.run_module(f"benchmarks.{name}", run_name="__main__")
