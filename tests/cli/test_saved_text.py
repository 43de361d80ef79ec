"""Scan tables and case files read the same however they were saved, and text that we write stays text."""
import csv
import io
import os

from scan_helpers import BOWL, ScanTest

SCAN = f"{BOWL} --vary a=1:2:1/3 --out s.csv --resume"


class Points(ScanTest):
    def points(self, content: bytes) -> list[tuple[float, float]]:
        (self.folder / "p.csv").write_bytes(content)
        return [(row["a"], row.get("eps")) for row in self.result(f"{BOWL} --table p.csv --degree 4")["rows"]]

    def test_dialects(self) -> None:
        for text in ("a;eps\n1,5;0,01\n2;1E-03", "A\tEPS\n1.5\t1.0D\u221202\n\n2\t1d-3\n",
                     "# a eps\n 1.5  .01\n 2 .001",
                     "Runs of 3 May, part 2\n\na,eps\n3/2,1 / 100\n2,10^-3\n",
                     ",a,eps\n0,1.5,0.01\n1,2,0.001"):
            for encoding in "utf-8", "utf-16":
                with self.subTest(text):
                    self.assertEqual(self.points(text.encode(encoding)), [(1.5, 0.01), (2, 0.001)])
        self.assertEqual(self.points(b"One, two\r\na\r\n1,5\r\n2\r\n"), [(1.5, None), (2, None)])
        self.assertEqual(self.points(b"a\n3 / 2\n3 -1\n"), [(1.5, None), (2, None)])

    def test_what_is_ambiguous(self) -> None:
        for text, *phrases in (("a\n2\n1,500\n", "p.csv:3", "ambiguous"),
                               ("a;eps\n1.500;0,1", "p.csv:2", "ambiguous"),
                               ("a,eps\n1,5,0,1\n", "p.csv:2", "semicolons"),
                               ("a,eps\n1 +,1\n2,1", "p.csv:2"),
                               ("a\n(2)\n", "p.csv:2", "negative"), ("a\nn/a\n1\n", "p.csv:2", "n/a"),
                               ("AB\n1\n", "p.csv:1", "Ab or ab")):
            self.write("p.csv", text)
            self.assert_refused(f"{BOWL} --table p.csv --exact ab+Ab", *phrases)


class Resume(ScanTest):
    def resave(self, rows: list[list[str]]) -> None:
        """As a German spreadsheet does, with numbers as it shows them."""
        def shown(cell: str) -> str:
            try:
                return f"{float(cell):.3G}".replace(".", ",")
            except ValueError:
                return cell
        text = io.StringIO()
        csv.writer(text, delimiter=";").writerows([["My scan"], [], *(map(shown, row) for row in rows)])
        (self.folder / "s.csv").write_text(text.getvalue(), encoding="utf-16")

    def test_after_a_spreadsheet_saved_the_table(self) -> None:
        self.run_program(SCAN)
        written = (self.folder / "s.csv").read_text()
        header, *rows = csv.reader(io.StringIO(written))
        self.resave([[name.upper() for name in header], *reversed(rows)])
        self.assertEqual(self.result(SCAN)["resumed"], 4)
        self.assertEqual((self.folder / "s.csv").read_text(), written)
        for edited in [*rows[0], "my note"], ["1.25", *rows[0][1:]]:
            self.resave([header, edited, *rows[1:]])
            self.assert_refused(SCAN, "not what this scan wrote")


class Cases(ScanTest):
    def test_as_people_type_them(self) -> None:
        text = ("# Größe\r\nEquation = “Monge-Ampere”\r\nF = '4*a'\r\ng\u00a0= \"a*x^2 + y^2 + b*1.0D0\"\r\n"
                "BC = 'Laplacian'\r\nbc-value = 5\r\nEPS = 1.0D-2\r\nprobe = [1., .5]\r\nquiet = TRUE\r\n"
                "[SET]\r\na = 1,5\r\nb = \u22122\r\n")
        for encoding in "utf-8", "utf-16":
            (self.folder / "a.toml").write_bytes(text.encode(encoding))
            result = self.result("--case a.toml")
            self.assertEqual(result["eps"], 0.01)
            self.assertAlmostEqual(result["probes"][0]["u"], -0.25, places=9)
        for line in "T = 1,000", "eps = 1\nEPS = 2":
            self.write("a.toml", f'pde = "lap = 1"\n{line}')
            self.assert_refused("--case a.toml", f"a.toml:{2 + line.count(chr(10))}")


class Written(ScanTest):
    def test_bytes_that_are_not_utf8(self) -> None:
        name = os.fsdecode(b'=\xff;"d')
        self.write(name, "x,y,v\n0,0,1\n0,1,1\n1,0,1\n1,1,1\n")
        scan = f"scan --pde lap=w --domain 0:L,0:1 --vary L=1,2 --tol 1e-2 --data 'w={name}'"
        self.assertIn('=\ufffd;"d', self.result(f"{scan} --out s.csv", 2)["rows"][1]["message"])
        self.assertIn('=\ufffd;"d', self.rows("s.csv")[1]["message"])
        self.assertEqual(self.result(f"{scan} --out s.csv --resume", 2)["resumed"], 2)
