"""--data: each format, its orientation, and what is refused."""
import itertools
import math
import struct

from data_helpers import XS, YS, DataTest, cubic, npy, png, rows

CUBE = "--domain 0:1,0:1,0:1 --grid 4"
HEADER = "x,y,value"


def lines(*parts: str) -> str:
    return "\n".join(parts) + "\n"


def matrix(separator: str = " ") -> list[str]:
    return [separator.join(repr(cubic(i / 5, j / 4)) for j in range(5)) for i in range(6)]


class Formats(DataTest):
    def test_rows_in_any_order_and_spacing(self) -> None:
        self.assert_reads(lines(HEADER, *rows()))
        self.assert_reads(lines(*sorted(rows(), key=lambda row: row[::-1])))
        self.assert_reads(lines("w,Y (m),X (m)", *(",".join(row.split(",")[::-1]) for row in rows())))
        self.assert_reads(lines("x,y,z", *rows()), options="--grid 4 --domain 0.1:0.7,0.2:1")
        self.assert_reads(lines(",x,y,v", *(f"{k},{row}" for k, row in enumerate(rows()))))
        self.assert_reads(lines("x,y,z,v", *reversed(rows(XS, YS, YS))), options=CUBE)
        self.assert_reads(lines(*rows(XS, YS, YS)), options=CUBE)
        self.assert_reads(lines("0 0 1", "0 1 2", "1 0 3", "1 1 4"), lambda x, y: 1 + 2 * x + y)

    def test_our_own_grid_reads_back(self) -> None:
        self.run_program("--pde lap=2 --g 'x^2 + x*y' --bc-value 2 --grid 9,7 --fields gradient --out u.csv")
        self.assert_reads((self.folder / "u.csv").read_text(), lambda x, y: x * x + x * y)

    def test_a_matrix_has_a_row_for_each_x_and_spans_the_box(self) -> None:
        self.assert_reads(lines(*matrix()))
        self.assert_reads(lines("Run 7", "", *matrix(",")), lambda x, y: cubic((x + 1) / 4, y / 2),
                          "--grid 4 --domain -1:L,0:2 --set L=3")
        self.assert_reads(lines("1,2,3", "5,6,7"), lambda x, y: 1 + 4 * x + 2 * y)

    def test_npy(self) -> None:
        for order, (kind, letter) in itertools.product("<>", zip(
                ("f8", "f4", "f2", "i8", "i4", "i2", "i1"), "dfeqihb")):
            payload = struct.pack(f"{order}6{letter}", -3, -2, -1, 5, 6, 7)
            self.assert_reads(npy(order + kind, (2, 3), payload), lambda x, y: 8 * x + 2 * y - 3)
        self.assert_reads(npy("|u1", (2, 2), bytes([0, 0, 200, 200]), version=2), lambda x, y: 200 * x)
        self.assert_reads(npy("|b1", (2, 2), bytes([0, 1, 0, 1])), lambda x, y: y)
        values = [cubic(i / 3, j / 4, k / 5) for k in range(6) for j in range(5) for i in range(4)]
        self.assert_reads(npy("<f8", (4, 5, 6), struct.pack("<120d", *values), fortran=True), options=CUBE)

    def test_an_image_is_upright(self) -> None:
        self.assert_reads(png(3, [bytes([153, 204, 255]), bytes([0, 51, 102])]),
                          lambda x, y: 0.4 * x + 0.6 * y)
        self.assert_reads(png(2, [b"\0\1\0\1", b"\0\0\0\0"], depth=16), lambda x, y: y / 65535)
        self.assert_reads(png(2, [b"\x40", b"\x40"], depth=1), lambda x, y: x)
        self.assert_reads(png(2, [b"\0\1"] * 2, colour=3, palette=b"\0\0\0\0\xff\0"), lambda x, y: 0.587 * x)
        self.assert_reads(png(2, [b"\xff\0\0\xff\0\0\0\0"] * 2, colour=6), lambda x, y: 0.299 + 0.701 * x)

    def test_tables_as_people_save_them(self) -> None:
        plain = lines(HEADER, *rows())
        german = plain.replace(",", ";").replace(".", ",")
        fortran = lines(*("".join(f"{float(cell):22.12E}" for cell in row.split(",")) for row in rows()))
        for text in (german, german.replace(";", "\t"), german.replace(";", " "), "sep=;\n" + german,
                     lines(*('"' + row.replace(";", '","') + '"' for row in german.split())),
                     plain.replace("\n", "\r"), plain.replace("\n", ",,\r\n,,,\r\n"), plain.upper(),
                     plain.replace("-", "\u2212").replace(",", " ,\u00a0"),
                     "# x y u\n" + fortran.replace("E", "D"),
                     lines("Plate 3, 20 °C,,", "Rows,30", "", HEADER, "m,m,kg",
                           *rows()[:9], HEADER, *rows()[9:])):
            self.assert_reads(text)
        for encoding in "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252":
            self.assert_reads(("Höhe\r\n" + german).encode(encoding))


class Refusals(DataTest):
    def test_rows(self) -> None:
        good = rows()
        for bad, *phrases in (("0.125,0.25,nan", "d:8:", "not a finite"), ("0.125,0.25,", "d:8:", "missing"),
                              ("0.125,0.25,n/a", "d:8:", "'n/a'"), ("#N/A,0.25,1", "d:8:", "'#N/A'"),
                              ("0.125,0.25,1,5", "d:8:", "4 columns"),
                              ("", "d:7:", "(0.125, 0.25)", "no row"),
                              ("0,0.25,1", "d:8:", "also on line 3"),
                              ("0.126,0.25,1", "d:8:", "off the grid"),
                              ('0.125,0.25,"1,234"', "d:8:", "ambiguous"),
                              ('0.125,0.25,"1,234.5"', "thousands")):
            self.assert_bad(lines(HEADER, *good[:6], bad, *good[7:]), *phrases)
        self.assert_bad(lines(HEADER, "oops,oops,1", *good[1:]), "d:2:", "'oops'")
        self.assert_bad(lines(HEADER, *rows(XS[:-1], YS)), "does not cover", "0.85", "x = 1")
        self.assert_bad(lines(*rows(XS, YS, YS)), "3-D")
        self.assert_bad(lines("x,y,a,b", *(row + ",1" for row in good)), "d:1:", "2 columns of values")
        self.assert_bad(lines(*(row + ",1,2" for row in good)), "Add a header")
        self.assert_bad(lines("y,lon,v", *good), "d:1:", "x and y")
        self.assert_bad(lines(*(f"{math.sin(k)},{math.cos(3 * k)},1" for k in range(40))), "scattered")

    def test_matrices(self) -> None:
        good = matrix(",")
        self.assert_bad(lines(*good[:2], "1,2,3,4", *good[3:]), "d:3:", "missing")
        self.assert_bad(lines("1,2,3,4", *good[1:]), "d:2:", "line 1 has 4")
        self.assert_bad(lines("0,1,2,3,4", *good), "d:1:", "labels")
        self.assert_bad(lines("NA,NA,NA,NA,NA", *good), "d:1:", "not all numbers")
        for labels in ",0,1,2,3,4", ",a,b,c,d,e":
            self.assert_bad(lines(labels, *(f"{k},{row}" for k, row in enumerate(good))), "d:1:", "labels")

    def test_files(self) -> None:
        image = png(2, [b"ab", b"cd"])
        for content, phrase in (("", "no rows"), ("1\n2\n3\n", "at least 2"), (b"PK\3\4", "workbook"),
                                (image[:-20], "cut short"), (image.replace(b"IDATx", b"IDATy"), "PNG"),
                                (npy("<f8", (2, 2), bytes(31)), "32 bytes"),
                                (npy("<f8", (4,), bytes(32)), "in 1-D"),
                                (npy("<c16", (2, 2), bytes(64)), "complex"),
                                (npy("|O", (2, 2), b""), "plain"),
                                (npy("<f4", (2, 2), struct.pack("<4f", 0, 0, math.nan, 0)), "[1, 0] is nan")):
            self.assert_bad(content, phrase)

    def test_names(self) -> None:
        self.save(lines(*matrix()))
        for arguments, phrase in (("--data w=none", "cannot read 'none'"), ("--data d", "NAME=FILE"),
                                  ("--data w=d --data w=d", "twice"), ("--data w=d --set w=1", "parameter"),
                                  ("--data f=d", "--f rho")):
            self.assert_refused(f"--pde lap=w {arguments}", phrase)
        self.assertIn("no formula uses", self.result("--pde lap=0 --data w=d")["warnings"][0])


class Solving(DataTest):
    def test_smooth_data_solves_as_its_formula_does(self) -> None:
        grid = [(i / 20, j / 20) for i in range(21) for j in range(21)]
        self.save(lines(*(f"{x} {y} {(1 + x * x + y * y) * math.exp(x * x + y * y)}" for x, y in grid)), "f")
        self.save(lines(*(f"{x} {y} {math.exp((x * x + y * y) / 2)}" for x, y in grid)), "g")
        result = self.result("--equation monge-ampere --data a=f --data b=g --f a --g b --eps 0 --tol 1e-8 "
                             "--exact 'exp(r^2/2)'")
        self.assertLess(result["max_error"], 2e-8)

    def test_noise_that_the_solver_cannot_resolve_averages_out(self) -> None:
        self.save(png(64, [bytes(255 * ((i + j) % 2) for i in range(64)) for j in range(64)]))
        fine, coarse = (self.result(f"--pde lap=w --data w=d --probe 0.5,0.5 --tol {tol}")
                        for tol in (1e-4, 1e-2))
        self.assertAlmostEqual(fine["probes"][0]["u"], coarse["probes"][0]["u"],
                               delta=coarse["error_estimate"])
        mean = self.result("--pde lap=0.5 --probe 0.5,0.5")
        # The noise is odd about the centre, so it adds nothing there.
        self.assertAlmostEqual(fine["probes"][0]["u"], mean["probes"][0]["u"], delta=fine["error_estimate"])

    def test_paths_in_a_case_are_relative_to_it(self) -> None:
        (self.folder / "sub").mkdir()
        self.save("3 3\n3 3", "sub/d")
        self.save("5 5\n5 5", "d")
        for key in 'data = "w=d"', 'data = ["w = d"]', '[data]\nw = "d"':
            self.write("sub/a.toml", f'pde = "lap = 0"\ng = "w"\nbc-value = 0\nprobe = [0.5, 0.5]\n{key}')
            for change, value in ("", 3), ("--data w=d", 5), ("--set w=7", 7):
                self.assertEqual(self.result(f"--case sub/a.toml {change}")["probes"][0]["u"], value)

    def test_a_scan_belongs_to_its_data(self) -> None:
        scan = "scan --pde lap=a*w --vary a=1,2 --tol 1e-3 --out s.csv --resume --data"
        self.save("1 2\n3 4")
        self.run_program(f"{scan} w=d")
        self.save("1.0;2\n3;4", "same")
        self.assertEqual(self.result(f"{scan} w=same")["resumed"], 2)
        self.save("1 2\n3 5")
        self.assert_refused(f"{scan} w=d", "another scan", "--data w")

    def test_a_box_that_varies_needs_coordinates(self) -> None:
        scan = "scan --pde lap=w --domain 0:L,0:1 --vary L=0.5,1,2 --tol 1e-3 --data w=d"
        self.save(lines(*matrix()))
        self.assert_refused(scan, "the box varies")
        self.save(lines(HEADER, *rows()))
        table = self.run_program(scan, 2).stdout.splitlines()
        self.assertEqual([row.split(",")[1] for row in table[1:]], ["converged", "converged", "invalid"])
        self.assertIn("does not cover", table[3])
