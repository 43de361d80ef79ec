"""The transport command: its densities' files, its fields and its meshes."""
import math
import struct

from data_helpers import DataTest, png
from helpers import ROOT

PRODUCT = "transport --target '(1 + x)*(1 + y)' --tol 1e-10"


def onto_slope(x):
    return math.sqrt(1 + 3 * x) - 1


class Transport(DataTest):
    def assert_map(self, result, expected, delta=None):
        for got, right in zip(result["probes"][0]["gradient"], expected, strict=True):
            self.assertAlmostEqual(got, right, delta=delta or result["error_estimate"])

    def test_fields_and_summary(self):
        result = self.result(f"{PRODUCT} --probe 0.5,0.25")
        self.assert_map(result, map(onto_slope, (0.5, 0.25)))
        self.assertAlmostEqual(result["cost"], 1 / 135, delta=result["cost_error_estimate"])
        self.assertEqual([result[key] for key in ("eps", "floor", "smooth", "warnings")], [0, 0, 0, []])
        self.assertIn("(0.5, 0.25) maps to (0.581138830",
                      self.run_program(f"{PRODUCT} --probe 0.5,0.25").stdout)

    def test_the_inverse_is_on_the_target_box(self):
        result = self.result(f"{PRODUCT} --target-domain 0:1,0:1 --domain 0:2,1:2 --inverse --probe 0.5,0.5")
        self.assert_map(result, (2 * 0.625 / 1.5, 1 + 0.625 / 1.5))

    def test_the_mesh_in_each_format(self):
        self.run_program(f"{PRODUCT} --grid 4,3 --fields det --out m.csv --out m.vts --out m.npz")
        rows = self.read_csv("m.csv")
        self.assertEqual(list(rows[0]), ["x", "y", "u", "map_x", "map_y", "det"])
        for row in rows:
            self.assertAlmostEqual(row["map_x"], onto_slope(row["x"]), delta=1e-10)
            self.assertAlmostEqual(row["map_y"], onto_slope(row["y"]), delta=1e-10)
            self.assertAlmostEqual(row["det"] * (1 + row["map_x"]) * (1 + row["map_y"]), 2.25, delta=1e-7)
        self.run_program("sample m.npz --grid 4,3 --fields det --out again.csv")
        self.assertEqual(self.read_csv("again.csv"), rows)

        # The last two arrays are the displacements and the points, with x fastest.
        content = (self.folder / "m.vts").read_bytes()
        self.assertIn(b"<StructuredGrid ", content)
        end = content.rindex(b"\n  </AppendedData>")
        numbers = struct.unpack("36dQ36d", content[end - 73 * 8:end])
        rows.sort(key=lambda row: (row["y"], row["x"]))
        for got, share in ((numbers[:36], 1), (numbers[37:], 0)):
            self.assertEqual(list(got), [number for row in rows for number in (
                row["map_x"] - share * row["x"], row["map_y"] - share * row["y"], 0)])

    def test_a_version_1_file_of_a_legendre_transform_opens(self):
        result = self.result(f"sample '{ROOT}/tests/fixtures/transport-1.npz' --probe 0.5,0.25")
        self.assert_map(result, map(onto_slope, (0.5, 0.25)), 1e-11)

    def test_inverses_on_an_interval_or_a_periodic_axis_are_saved(self):
        for problem, probe in (("--domain 0:1 --target 1+x", "0.02"),
                               ("--periodic x --target '2 + cos(2*pi*x + 1)'", "0.02,0.3")):
            result = self.result(f"transport {problem} --probe {probe} --out m.npz")
            again = self.result(f"sample m.npz --probe {probe}")
            self.assert_map(again, result["probes"][0]["gradient"], 1e-14)

    def test_a_map_between_ellipses_is_written_and_saved(self):
        shapes = "--domain 'ellipse(1,0.5)' --target-domain 'ellipse(2,2,5,5)'"
        files = "--grid 5,8 --grid-type fitted --out m.csv --out m.vts --out m.npz"
        self.run_program(f"transport {shapes} --tol 1e-9 {files}")
        for row in self.read_csv("m.csv"):
            self.assertAlmostEqual(row["map_y"], 5 + 4 * row["y"], delta=1e-8)
        self.assert_map(self.result("sample m.npz --probe 0.5,0.25"), (6, 6), 1e-8)
        self.assert_map(self.result(f"transport {shapes} --inverse --probe 6,6"), (0.5, 0.25))

    def test_smooth_data_is_used_as_it_is(self):
        line = [k / 8 for k in range(9)]
        self.write("rows.csv",
                   "x,y,rho\n" + "".join(f"{x},{y},{(1 + x) * (1 + y)}\n" for x in line for y in line))
        self.write("matrix.txt", "".join(" ".join(str((1 + x) * (1 + y)) for x in line) + "\n" for y in line))
        (self.folder / "cases").mkdir()
        self.write("cases/mine.toml", 'target = "../rows.csv"')
        for arguments, shift in (("--target rows.csv", 0), ("--case cases/mine.toml", 0),
                                 ("--data w=matrix.txt --set v=2*w --target v --target-domain 3:4,0:1", 3)):
            result = self.result(f"transport {arguments} --probe 0.5,0.25")
            self.assertEqual((result["smooth"], result["warnings"]), (0, []))
            self.assert_map(result, (shift + onto_slope(0.5), onto_slope(0.25)))

    def test_an_image_is_upright_and_gets_a_blur_and_a_floor(self):
        self.save(png(32, [b"\xff" * 32] * 16 + [b"\0" * 32] * 16), "top.png")
        # With the floor, the dark half holds 1/21 of the mass.
        for density, y in (("top.png", 0.5 + (0.5 - 1 / 21) * 21 / 40),
                           ("'1 - w' --data w=top.png", 0.5 * 21 / 40)):
            result = self.result(f"transport --target {density} --tol 1e-3 --probe 0.3,0.5")
            self.assertEqual((result["smooth"], result["floor"], len(result["warnings"])), (0.01, 0.05, 2))
            self.assert_map(result, (0.3, y), 2e-3)

    def test_the_cases_converge(self):
        for name in ("ring", "bell", "face", "bell-3d"):
            result = self.result(f"--case {name} --tol 1e-3")
            self.assertGreater(result["min_eigenvalue"], 0)

    def test_bad_input(self):
        self.write("m.csv", "1,2,3\n4,5,6\n7,8,-9\n")
        for arguments, *phrases in (
                ("transport", "--source"),
                ("transport --source x-0.5", "--source", "negative", "at (0, "),
                ("transport --target m.csv", "--target", "negative"),
                ("transport --source none.png", "--source", "none.png"),
                ("transport --source 1+ ", "--source"),
                ("transport --source 1 --smooth 5", "--smooth"),
                ("transport --source 1 --floor 1", "--floor"),
                ("transport --source 1 --domain 0:1,0:1 --target-domain 0:1", "--target-domain"),
                ("transport --source 1 --periodic x --target-domain 0:2,0:1", "--target-domain", "periodic"),
                ("transport --source 1 --domain 'annulus(1,2)'", "--domain", "hole"),
                ("transport --source 1 --target-domain 'ball(1)'", "--target-domain", "plane"),
                ("transport --source 2+x --domain 'disc(1)' --smooth 0.1", "--smooth", "curved"),
                ("transport --target 1+x --domain 'disc(1)'", "--floor", "vanish"),
                ("transport --source 1 --periodic z", "--periodic"),
                ("transport --source x<0.5 --target y<0.5 --periodic x", "--periodic", "floor"),
                ("transport --source 1 --probe 2,0 --target-domain 0:3,0:1", "--probe"),
                ("transport --data w=m.csv --source w --target w --target-domain 0:2,0:1", "both boxes"),
                ("transport --source 1 --eps 1e-3", "--eps", "not an option"),
                ("transport --case gauss", "has an equation"),
                ("fold --param K --case ring", "specvmm transport --case ring"),
                ("--case gauss --out u.vts", "transport")):
            self.assert_refused(arguments, *phrases)
