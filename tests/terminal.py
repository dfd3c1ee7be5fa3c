"""The real program in a pseudo-terminal, with a terminal emulator reading its screen."""

import fcntl
import os
import pty
import select
import struct
import subprocess
import sys
import termios
import time

import pyte

KEYS = {"f1": "\x1bOP", "f2": "\x1bOQ", "f3": "\x1bOR", "f4": "\x1bOS", "f5": "\x1b[15~", "f9": "\x1b[20~"}


class Terminal:
    def __init__(self, *arguments, size=(80, 24), command=(sys.executable, "-m", "shoka.app"), **environment):
        self._master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        os.set_blocking(self._master, False)
        self.emulated = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self.emulated)
        self.output = b""
        inherited = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES")}
        self.process = subprocess.Popen(
            [*command, *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env={**inherited, "TERM": "xterm-256color", **environment},
            start_new_session=True,
        )
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.kill()
        self.process.wait()
        os.close(self._master)

    def hang_up(self):
        with open(os.devnull) as nothing:
            os.dup2(nothing.fileno(), self._master)

    def take(self, seconds):
        """What the program writes next, if it does within so long."""
        try:
            return (
                os.read(self._master, 1 << 16) if select.select([self._master], [], [], seconds)[0] else b""
            )
        except OSError:  # the program has ended
            return b""

    def show(self, data):
        self.output += data
        self._stream.feed(data)

    def _read(self, seconds):
        self.show(self.take(seconds))

    def write(self, data):
        data = data.encode() if isinstance(data, str) else data
        while data:
            try:
                data = data[os.write(self._master, data) :]
            except BlockingIOError:
                self._read(0.01)

    @property
    def screen(self):
        rows = self.emulated.buffer
        return "\n".join(
            "".join(rows[y][x].data for x in range(self.emulated.columns)) for y in range(self.emulated.lines)
        )

    def wait_for(self, text, seconds=60):
        deadline = time.monotonic() + seconds
        while text not in self.screen:
            assert time.monotonic() < deadline, f"{text!r} never appeared on:\n{self.screen}"
            self._read(0.05)
        return self.screen

    def quit(self):
        self.write("\x11")
        deadline = time.monotonic() + 20
        while self.process.poll() is None and time.monotonic() < deadline:
            self._read(0.05)
        return self.process.poll()
