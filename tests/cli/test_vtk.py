"""Files for ParaView, read as XML and bytes, and by VTK itself."""
import ast
import os
import resource
import struct
import xml.etree.ElementTree as ElementTree

from helpers import QUADRATIC, ProgramTest

FLOW = "evolve --pde lap --g 'x^2 + 2*t' --initial x^2 --bc-value 2 --exact 'x^2 + 2*t' --grid 3,4"
READ_WITH_VTK = """
from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader
reader = vtkXMLRectilinearGridReader()
reader.SetFileName("u.vtr")
reader.Update()
grid = reader.GetOutput()
u, notes = grid.GetPointData().GetScalars(), grid.GetFieldData().GetAbstractArray("problem")
print(repr(({grid.GetPoint(k): u.GetValue(k) for k in range(grid.GetNumberOfPoints())},
            [notes.GetValue(k) for k in range(notes.GetNumberOfValues())])))
"""


class VtkTest(ProgramTest):
    def read_vtr(self, name):
        """The XML, and the appended arrays by name."""
        head, data = (self.folder / name).read_bytes().split(b'<AppendedData encoding="raw">\n_', 1)
        root = ElementTree.fromstring(head + b"</VTKFile>")
        arrays, end = {}, 0
        for array in root.findall(".//Piece//DataArray"):
            self.assertEqual(int(array.get("offset")), end)
            size, = struct.unpack_from("Q", data, end)
            arrays[array.get("Name")] = memoryview(data)[end + 8:end + 8 + size].cast("d")
            end += 8 + size
        self.assertEqual(data[end:].split(), [b"</AppendedData>", b"</VTKFile>"])
        self.assertEqual(root.find(".//Piece").get("Extent"),
                         " ".join(f"0 {len(arrays[a]) - 1}" for a in "xyz"))
        return root, arrays

    def test_it_holds_the_grid_with_x_fastest(self):
        for problem in ("--case test2 --grid 4,3", "--case test10 --domain 0:1,0:2,-1:0 --grid 3,4,5"):
            self.run_program(f"{problem} --degree 8 --fields uy,error --out u.vtr --out u.csv")
            _, arrays = self.read_vtr("u.vtr")
            rows = sorted(self.read_csv("u.csv"), key=lambda row: (row.get("z"), row["y"], row["x"]))
            self.assertEqual([(row["x"], row["y"], row.get("z", 0)) for row in rows],
                             [(x, y, z) for z in arrays["z"] for y in arrays["y"] for x in arrays["x"]])
            for name in ("u", "uy", "error"):
                self.assertEqual(len(arrays[name]), len(rows))
                for value, row in zip(arrays[name], rows):
                    self.assertAlmostEqual(value, row[name], delta=1e-11)

    def test_a_large_grid_is_streamed_in_order(self):
        def limit_memory():
            resource.setrlimit(resource.RLIMIT_DATA, (48 << 20, 48 << 20))
        self.run_program(f"{QUADRATIC} --degree 6 --threads 1 --grid 9001,900 --out u.vtr",
                         preexec_fn=None if "ASAN_OPTIONS" in os.environ else limit_memory)
        _, arrays = self.read_vtr("u.vtr")
        for k in range(0, 9001 * 900, 4099):
            x, y = arrays["x"][k % 9001], arrays["y"][k // 9001]
            self.assertAlmostEqual(arrays["u"][k], x * x + x * y + 2 * y * y, delta=1e-9)

    def test_snapshots_get_an_index_and_text_stays_text(self):
        stem = 'a<b>&"é'
        result = self.result(f"{FLOW} --times 0,0.25,0.5 --fields error --set 'c=x < 1' --out '{stem}.vtr'")
        self.assertEqual(result["files"], [f"{stem}.pvd"])
        entries = ElementTree.parse(self.folder / f"{stem}.pvd").findall(".//DataSet")
        self.assertEqual([entry.get("timestep") for entry in entries], ["0", "0.25", "0.5"])
        self.assertEqual(self.files(), [entry.get("file") for entry in entries] + [f"{stem}.pvd"])
        for entry in entries:
            root, arrays = self.read_vtr(entry.get("file"))
            self.assertEqual(root.find(".//*[@Name='TimeValue']").text, entry.get("timestep"))
            self.assertAlmostEqual(arrays["u"][1], 0.25 + 2 * float(entry.get("timestep")), delta=1e-6)
            self.assertLess(max(map(abs, arrays["error"])), 1e-6)
            self.assertIn(b"\0set c = x < 1\0",
                          bytes(map(int, root.find(".//*[@Name='problem']").text.split())))
        self.assert_refused(f"{FLOW} --times 1 --out u.vtr --out u.pvd", "twice")

    def test_one_state_is_a_series_of_one(self):
        self.run_program(f"{FLOW} --T 0.5 --out u.pvd")
        entry, = ElementTree.parse(self.folder / "u.pvd").findall(".//DataSet")
        self.assertEqual((entry.get("timestep"), entry.get("file")), ("0.5", "u-0000.vtr"))

    def test_vtk_reads_it(self):
        self.run_program("--case test10 --degree 8 --domain 0:1,0:2,-1:0 --grid 3,4,5 --set 'c=x < 1' "
                         "--out u.vtr --out u.csv")
        values, notes = ast.literal_eval(self.run_python(READ_WITH_VTK))
        self.assertIn("set c = x < 1", notes)
        self.assertEqual(len(values), 60)
        for row in self.read_csv("u.csv"):
            self.assertAlmostEqual(values[row["x"], row["y"], row["z"]], row["u"], delta=1e-11)
