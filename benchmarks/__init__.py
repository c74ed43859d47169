"""Speed, memory and robustness, each beside its target. docs/performance.md has the figures."""

import os

# As in the app and the commands. More threads would only spin, and be counted as processor time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
