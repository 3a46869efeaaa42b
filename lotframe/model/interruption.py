"""Carries Ctrl-C, which Python gives only to the main thread, to the threads that work for it."""

import threading


class _Watched(threading.local):
    stop: threading.Event | None = None


_watched = _Watched()


def stop_on(event: threading.Event) -> None:
    """Let the calling thread be interrupted once the event is set."""
    _watched.stop = event


def check_interrupt() -> None:
    """Raise `KeyboardInterrupt` in a thread whose run has been given up, by Ctrl-C or after an error.

    A strategy whose single call can take long should call this now and then. Otherwise it does nothing.

    Examples
    --------
    >>> import lotframe
    >>> class Patient:
    ...     def plan(self, window):
    ...         for attempt in range(100):
    ...             lotframe.check_interrupt()
    ...         return window.needs
    >>> lotframe.simulate([5, 7], Patient(), setup_cost=1, holding_cost=1).cost
    2.0
    """
    if _watched.stop is not None and _watched.stop.is_set():
        raise KeyboardInterrupt
