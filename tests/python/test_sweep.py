"""Sweeps seen from outside: kills, Ctrl-C, two processes, and files that other programs read."""
import csv
import json
import os
import pathlib
import signal
import subprocess
import tempfile
import time
import unittest

EGFLOW = os.environ["EGFLOW"]

# Cases 3 and 4 announce their process and spin, for as long as the file "hold" exists.
SWEEP = """
local results = eg.sweep {
  vary = { n = { 1, 2, 3, 4, 5 } }, journal = "sweep.jsonl", jobs = tonumber(arg[1]),
  run = function(case)
    assert(io.open("ran", "a")):write(case.n, "\\n"):close()
    local hold = io.open("hold")
    if hold and case.n >= 3 then
      local process = io.open("/proc/self/stat"):read("n")
      assert(io.open("spinning", "a")):write(process, "\\n"):close()
      while true do end
    end
    return { third = case.n / 3 }
  end,
}
io.write(results:format "csv")
"""
TABLE = "n,third\n" + "".join(f"{n},{n / 3!r}\n" for n in range(1, 6))


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def has_ended(process):
    try:
        return ") Z " in pathlib.Path(f"/proc/{process}/stat").read_text()
    except OSError:
        return True


class Sweeps(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(dir=".")
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)
        (self.folder / "sweep.lua").write_text(SWEEP)

    def egflow(self, *arguments):
        return subprocess.run([EGFLOW, *arguments], cwd=self.folder, capture_output=True,
                              text=True, timeout=120, check=False)

    def numbers(self, name):
        path = self.folder / name
        return sorted(map(int, path.read_text().split())) if path.exists() else []

    def held_sweep(self, jobs):
        """A running sweep that has finished two cases, and is in the middle of others."""
        (self.folder / "hold").touch()
        sweep = subprocess.Popen([EGFLOW, "sweep.lua", str(jobs)], cwd=self.folder, text=True,
                                 stderr=subprocess.PIPE, start_new_session=True)
        self.addCleanup(sweep.communicate)
        self.addCleanup(sweep.kill)
        wait_until(lambda: len(self.numbers("spinning")) == (jobs or 1))
        return sweep

    def check_stop(self, jobs, send, number, status):
        sweep = self.held_sweep(jobs)
        send(sweep.pid, number)
        self.assertEqual(sweep.wait(60), status)
        for process in self.numbers("spinning"):
            wait_until(lambda process=process: has_ended(process))
        lines = (self.folder / "sweep.jsonl").read_text().splitlines()
        self.assertEqual(sorted(json.loads(line)["case"] for line in lines[1:]), [1, 2])
        for name in "hold", "ran":
            (self.folder / name).unlink()
        resumed = self.egflow("sweep.lua", "2")
        self.assertEqual((resumed.stdout, resumed.stderr), (TABLE, ""))
        self.assertEqual(self.numbers("ran"), [3, 4, 5])

    def test_workers_die_with_a_killed_parent_and_the_sweep_resumes(self):
        self.check_stop(2, os.kill, signal.SIGKILL, -signal.SIGKILL)

    def test_a_time_limit_leaves_the_finished_cases(self):
        self.check_stop(2, os.kill, signal.SIGTERM, -signal.SIGTERM)

    def test_ctrl_c_stops_all_the_workers(self):
        self.check_stop(2, os.killpg, signal.SIGINT, 130)

    def test_an_interrupt_to_the_parent_alone_does_too(self):
        self.check_stop(2, os.kill, signal.SIGINT, 130)

    def test_ctrl_c_is_not_a_failure_of_a_case_in_the_process(self):
        self.check_stop(None, os.killpg, signal.SIGINT, 130)

    def test_a_worker_saves_its_checkpoint_at_a_time_limit(self):
        simulation = "eg.stokes { mesh = eg.mesh.rectangle { n = 2 }, viscosity = 1, dt = 1 }"
        (self.folder / "sweep.lua").write_text("""
            eg.sweep { vary = { i = { 1 } }, jobs = 1, run = function()
              %s:run { to = 1e9, every = 1e9, checkpoint = "saved", each = function(sim)
                if sim.steps ~= 3 then return end
                io.open("spinning", "w"):write(io.open("/proc/self/stat"):read("n")):close()
              end }
            end }""" % simulation)
        self.held_sweep(1).terminate()
        wait_until(lambda: has_ended(self.numbers("spinning")[0]))
        restored = self.egflow("-e", f"s = {simulation} s:restore 'saved' print(s.steps >= 3)")
        self.assertEqual((restored.stdout, restored.stderr), ("true\n", ""))

    def test_a_second_process_is_kept_from_the_journal(self):
        self.held_sweep(2)
        before = (self.folder / "sweep.jsonl").read_bytes()
        second = self.egflow("sweep.lua")
        self.assertEqual(second.returncode, 1)
        self.assertIn("'sweep.jsonl' is in use", second.stderr)
        self.assertEqual((self.folder / "sweep.jsonl").read_bytes(), before)

    def test_other_programs_read_the_tables(self):
        written = self.egflow("-e", r"""
            io.write "once"
            local results = eg.sweep { vary = { s = { 'a,"b"\r\nc', "=1+1", "μ\\" } }, jobs = 2,
                                       run = function() return { e = -0.1 - 0.2 } end }
            results:write "t.csv"
            results:write "t.json" """)
        self.assertEqual((written.stdout, written.stderr), ("once", ""))
        texts, number = ['a,"b"\r\nc', "=1+1", "μ\\"], -0.1 - 0.2
        self.assertEqual(json.loads((self.folder / "t.json").read_bytes()),
                         [{"s": text, "e": number} for text in texts])
        texts[1] = "'=1+1"
        with open(self.folder / "t.csv", newline="", encoding="utf-8") as file:
            self.assertEqual(list(csv.DictReader(file)),
                             [{"s": text, "e": repr(number)} for text in texts])


if __name__ == "__main__":
    unittest.main()
