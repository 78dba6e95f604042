"""Moves the progress bar through the stages of a run, and stops the run if it is cancelled."""

from __future__ import annotations

from typing import Any

from .cancel import Cancelled


class Stage:
    """One stretch of the bar, in percent."""

    def __init__(self, feedback: Any, start: float, stop: float) -> None:
        self._feedback, self._start, self._stop = feedback, start, stop
        self._done = self._expected = 0.0  # shares of this stage

    def report(self, done: int, total: int) -> None:
        """The bar never goes back, even when a layer is read again. A total may be too low."""
        self._done = done / max(total, done, 1)
        self._show(self._done)

    def expect(self, done: int, total: int) -> None:
        """Say where the step that is starting will end."""
        self._expected = done / max(total, done, 1)

    def report_step(self, share: float) -> None:
        """From within a long step."""
        self._show(self._done + share * (self._expected - self._done))

    def _show(self, share: float) -> None:
        if self._feedback.isCanceled():
            raise Cancelled
        percent = self._start + (self._stop - self._start) * share
        if percent > self._feedback.progress():
            self._feedback.setProgress(percent)


def stages(feedback: Any, *shares: float) -> list[Stage]:
    """With lengths in these proportions. The bar is full only once the outputs are checked."""
    ends = [99 * sum(shares[:k]) / sum(shares) for k in range(len(shares) + 1)]
    return [Stage(feedback, start, stop) for start, stop in zip(ends, ends[1:])]
