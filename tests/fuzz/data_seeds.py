"""data_seeds.py FOLDER writes a small file in each format that --data reads."""
import pathlib
import sys

from data_helpers import npy, png, rows

TABLE = "\n".join(["Title", "x,y,w", *rows([0, 0.5, 1], [0, 1])])
SEEDS = [TABLE.encode(), TABLE.replace(",", ";").replace(".", ",").encode("utf-16"),
         "\n".join(rows([0, 1], [0, 1], [0, 1])).encode(), b"# m\n" + b'1 -2.5D0 "3" 4 5 6 7 8 9\n' * 9,
         npy("<f8", (2, 2), bytes(32)), npy(">f2", (2, 2, 3), bytes(24), True, 2),
         png(2, [b"ab", b"cd"]), png(2, [b"\0\1"] * 2, colour=3, palette=b"abcdef"),
         png(2, [bytes(16)] * 2, depth=16, colour=6)]

for number, seed in enumerate(SEEDS):
    pathlib.Path(sys.argv[1], f"seed-{number}").write_bytes(seed)
