"""A bar on a terminal, for work that takes more than a moment."""

from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from ..core.progress import progress


@contextmanager
def progress_bar(quiet_seconds: float = 0.5) -> Iterator[None]:
    """Draw each step's progress on standard error, unless that is a file or a pipe."""
    shape = "{percentage:3.0f}% |{bar:30}|"
    with (
        tqdm(total=1, bar_format=shape, delay=quiet_seconds, miniters=0, leave=False, disable=None) as bar,
        progress(lambda done: bar.update(min(done, 1) - bar.n)),
    ):
        yield
