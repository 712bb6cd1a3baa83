"""Pictures in a real terminal: colour, its absence, and the window's size."""
import os
import re
import unittest

import pexpect

SHEAR = """local sim = eg.stokes{ mesh = eg.mesh.rectangle{ n = 4 }, viscosity = 1,
                                  exact = { velocity = { y, 0 }, pressure = 0 } }
           sim:steady() sim:plot()"""
ESCAPE = re.compile("\x1b\\[[0-9;]*m")


def shown(code, rows=24, columns=80, **environment):
    inherited = {k: v for k, v in os.environ.items() if k not in ("NO_COLOR", "COLORTERM")}
    output, status = pexpect.run(
        os.environ["EGFLOW"] + " --quiet -e '" + code + "'", withexitstatus=True, encoding="utf-8",
        dimensions=(rows, columns), env={**inherited, "TERM": "xterm", **environment})
    assert status == 0, output
    return output


class PlotTerminal(unittest.TestCase):
    def test_true_colour_runs_from_purple_to_yellow(self):
        lines = [line for line in shown(SHEAR, COLORTERM="truecolor").splitlines() if "▄" in line]
        top, bottom = ([int(level) for level in re.search(r"38;2;(\d+);(\d+);(\d+)", line).groups()]
                       for line in (lines[0], lines[-1]))
        self.assertTrue(top[0] > 200 and top[1] > 200 and top[2] < 60, top)
        self.assertTrue(bottom[1] < 20 and bottom[2] > 80, bottom)

    def test_other_terminals_get_256_colours(self):
        output = shown(SHEAR)
        self.assertRegex(output, r"38;5;\d+;48;5;\d+m▄")
        self.assertNotIn("38;2;", output)

    def test_no_color_gives_shades(self):
        output = shown(SHEAR, NO_COLOR="1")
        self.assertNotIn("\x1b", output)
        self.assertLessEqual(set("·░▒▓█"), set(output))

    def test_boundaries_have_their_own_colours(self):
        legend = shown("eg.mesh.rectangle{ n = 2 }:plot()").splitlines()[-1]
        self.assertEqual(len(set(re.findall(r"38;5;(\d+)m█", legend))), 4)

    def test_every_plot_fits_the_window(self):
        for code in SHEAR, "eg.mesh.box{ n = 9 }:plot()", "eg.plot{ y = { a = { 1, 3, 2 } } }":
            for rows, columns in (16, 50), (24, 80), (30, 60):
                lines = ESCAPE.sub("", shown(code, rows, columns)).splitlines()
                self.assertLess(max(map(len, lines)), columns)
                self.assertIn(len(lines), range(rows * 2 // 3, rows))


if __name__ == "__main__":
    unittest.main()
