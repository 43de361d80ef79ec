"""Writers of the formats that --data reads, and a way to look at what it read."""
import itertools
import struct
import zlib
from typing import Callable, Sequence

from helpers import ProgramTest

XS = [0, 0.125, 0.3, 0.5, 0.85, 1]
YS = [0, 0.25, 0.4, 0.75, 1]


def cubic(x: float, y: float, z: float = 0) -> float:
    return 2 * x**3 - x * y**2 + 3 * y - 1.5 + x * z**3


def rows(*axes: Sequence[float]) -> list[str]:
    return [",".join(f"{value:.12g}" for value in (*point, cubic(*point)))
            for point in itertools.product(*axes or (XS, YS))]


def npy(descr: str, shape: tuple[int, ...], payload: bytes, fortran: bool = False, version: int = 1) -> bytes:
    header = f"{{'descr': '{descr}', 'fortran_order': {fortran}, 'shape': {shape}, }}\n".encode()
    return (b"\x93NUMPY" + bytes([version, 0]) + struct.pack("<H" if version == 1 else "<I", len(header))
            + header + payload)


def png(width: int, lines: Sequence[bytes], depth: int = 8, colour: int = 0, palette: bytes = b"") -> bytes:
    def chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
    return (b"\x89PNG\r\n\x1a\n"
            + chunk(b"IHDR", struct.pack(">IIBBBBB", width, len(lines), depth, colour, 0, 0, 0))
            + (chunk(b"PLTE", palette) if palette else b"")
            + chunk(b"IDAT", zlib.compress(b"".join(b"\0" + line for line in lines))) + chunk(b"IEND", b""))


class DataTest(ProgramTest):
    def save(self, content: "str | bytes", name: str = "d") -> None:
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)

    def assert_reads(self, content: "str | bytes", expected: Callable[..., float] = cubic,
                     options: str = "--grid 4") -> None:
        """The data's function, sampled as the exact solution of a trivial problem, is the one expected."""
        with self.subTest(content[:80]):
            self.save(content)
            self.run_program("--pde lap=0 --eps 0 --degree 4 --threads 1 --data w=d --exact w --fields exact "
                             f"--out w.csv {options}")
            for row in self.read_csv("w.csv"):
                point = [row[axis] for axis in "xyz" if axis in row]
                self.assertAlmostEqual(row["exact"], expected(*point), delta=1e-9, msg=point)

    def assert_bad(self, content: "str | bytes", *phrases: str) -> None:
        self.save(content)
        self.assert_refused("--pde lap=w --data w=d", "--data w", *phrases)
