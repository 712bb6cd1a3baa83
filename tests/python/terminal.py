"""Runs egflow in a pseudo-terminal, for the tests that type at it."""
import os
import re
import tempfile
import unittest

import pexpect

EGFLOW = os.environ["EGFLOW"]
PASTE_ON, PASTE_OFF = "\x1b[?2004h", "\x1b[?2004l"  # readline sends them round each line it reads
COLOUR = re.compile(r"\x1b\[[0-9;]*m")


def screen(output):
    """The lines that the output leaves on a terminal of endless width."""
    lines = []
    for written in output.split("\n"):
        line, column = "", 0
        for token in re.findall(r"\x1b\[[0-9;?]*[A-Za-z]|.", written):
            if token == "\r":
                column = 0
            elif token == "\x1b[K":
                line = line[:column]
            elif token.isprintable() or token == "\t":
                line, column = line[:column] + token + line[column + 1:], column + 1
        lines.append(line.rstrip())
    return "\n".join(lines).strip("\n")


class Terminal:
    def __init__(self, folder, arguments, environment):
        settings = dict(os.environ, TERM="xterm", LC_ALL="C", INPUTRC=os.devnull, NO_COLOR="",
                        XDG_STATE_HOME=os.path.join(folder, "state"))
        self.child = pexpect.spawn(EGFLOW, list(arguments), cwd=folder, dimensions=(24, 80),
                                   env={**settings, **environment}, encoding="utf-8", timeout=120)
        self.child.delaybeforesend = None
        self.prompt = None

    def wait_for(self, text):
        """Returns what comes before the text."""
        self.child.expect_exact(text)
        return self.child.before

    def wait_for_prompt(self):
        before = self.wait_for(PASTE_ON)
        self.child.expect(">+ ")
        self.prompt = self.child.after
        return before

    def start(self, keys):
        """Types a line, and waits until it has been taken."""
        self.child.send(keys + "\r")
        self.wait_for(PASTE_OFF)

    def enter(self, keys):
        """Types a line, and returns the answer."""
        self.start(keys)
        return screen(self.wait_for_prompt())

    def paste(self, text):
        return self.enter("\x1b[200~" + text + "\x1b[201~")

    def interrupt(self):
        self.child.sendintr()
        return screen(self.wait_for_prompt())

    def finish(self):
        """Waits for the end. Returns all the remaining output, as it was written."""
        self.child.expect(pexpect.EOF)
        self.child.wait()
        return self.child.before

    def leave(self):
        self.child.send("\x04")
        self.finish()
        return self.child.exitstatus


class TerminalTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = folder.name

    def spawn(self, *arguments, **environment):
        terminal = Terminal(self.folder, arguments, environment)
        terminal.child.ptyproc.delayafterclose = 0
        self.addCleanup(terminal.child.close)
        return terminal

    def open_prompt(self, *arguments, **environment):
        terminal = self.spawn(*arguments, **environment)
        terminal.wait_for_prompt()
        return terminal
