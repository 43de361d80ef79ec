"""Evolutions as GIF files."""
import ast

from helpers import QUADRATIC, ProgramTest

HEAT = "evolve --pde lap --eps 0 --tol 1e-3 --grid 17"
LINE = f"{HEAT} --domain 0:1 --initial 'sin(pi*x)'"
# For each frame, the highest row of pixels that has the curve's colour, in the right half.
TOPS = """
import numpy as np
from PIL import Image, ImageSequence
frames = [np.asarray(frame.convert("RGB"), int) for frame in ImageSequence.Iterator(Image.open("u.gif"))]
print([int(np.argmax((abs(f[:, f.shape[1] // 2:] - [0, 114, 178]).sum(2) < 40).any(1))) for f in frames])
"""


class Animations(ProgramTest):
    def assert_sinks(self, frames):
        tops = ast.literal_eval(self.run_python(TOPS))
        self.assertEqual((len(tops), tops), (frames, sorted(set(tops))))

    def test_frames_are_chosen_for_the_animation_alone(self):
        self.run_program(f"{LINE} --T 0.1 --dt 0.02 --out u.gif --out u.csv")
        self.assert_sinks(6)
        self.assertEqual(list(self.read_csv("u.csv")[0]), ["x", "u"])

    def test_a_saved_series_on_a_disc(self):
        self.run_program(f"{HEAT} --domain 'disc(1)' --initial '1 - r^2' --times 0:0.1:0.05 --out u.npz")
        self.run_program("sample u.npz --grid 17 --out u.gif")
        self.assert_sinks(3)

    def test_a_box(self):
        self.run_program(f"{HEAT} --domain 0:1,0:1,0:1 --initial 'sin(pi*x)*sin(pi*y)*sin(pi*z)' "
                         "--times 0,0.02 --out u.gif")
        self.assert_sinks(2)

    def test_only_a_series_moves(self):
        for arguments in QUADRATIC, f"{LINE} --until-steady", f"{LINE} --times 0.1":
            self.assert_refused(f"{arguments} --out u.gif", "is an animation")
        self.assert_refused("scan --case gauss --vary K=1,2 --out u.gif", "must end in .csv")
        self.assert_refused(f"{LINE} --T 1 --history u.gif", "must end in .csv")
