"""One listening socket that several processes take connections from in turn.

A browser keeps its connection, and stays with the process that accepted it. Left to the kernel,
one process often gets nearly all of them, and the other cores stand idle.
"""

import ctypes
import select
import socket
import time
from multiprocessing.sharedctypes import RawValue
from typing import Any

PATIENCE = 0.02  # seconds, after which a busy process loses its turn


class SharedListener(socket.socket):
    place = 0
    """Each process sets its own, from 0, after it is forked."""

    def __init__(self, listener: socket.socket, processes: int) -> None:
        super().__init__(fileno=listener.dup().detach())
        self._processes = processes
        self._turn = RawValue(ctypes.c_int, 0)

    def accept(self) -> tuple[socket.socket, Any]:
        deadline = time.monotonic() + PATIENCE
        while self._turn.value != self.place and time.monotonic() < deadline and self._is_called():
            time.sleep(0.001)
        accepted = super().accept()
        self._turn.value = (self.place + 1) % self._processes
        return accepted

    def _is_called(self) -> bool:
        return bool(select.select([self], [], [], 0)[0])
